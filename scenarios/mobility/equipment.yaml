name: checkIMEI looks in the lists
for_each: {version: [1, 2, 3]}
nodes:
  hlr:
    max_version: $version
    hlr: {equipment: {blacklist: ["490154203237518"], greylist: ["35693803"], whitelist: ["49", "35"]}}
  vlr: {max_version: $version}
steps:
  - check_imei: {imei: "490154203237518"}
    result: {status: blackListed}
    expect:
      - {checkIMEI: "49015420323751*", version: $version, when: {version: [1, 2]}}
      - {checkIMEI.result: blackListed, version: $version, when: {version: [1, 2]}}
      - {checkIMEI: {imei: "49015420323751*"}, version: 3, when: {version: 3}}
      - {checkIMEI.result: {equipmentStatus: blackListed}, when: {version: 3}}
  - {check_imei: {imei: "356938035643809"}, result: {status: greyListed}}
  - {check_imei: {imei: "490154203237526"}, result: {status: whiteListed}}
  - {check_imei: {imei: "860000000000009"}, error: unknownEquipment}
