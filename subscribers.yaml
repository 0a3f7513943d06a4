# Subscribers for hlrsim, on the test network 001-01. The keys are the public
# ones of 3GPP TS 35.208, test set 1. See docs/subscribers.md for every key.
#
# hlrsim never rewrites this file. After an edit, run: hlrsim reload

profiles:
  # Without a profile a subscriber can call and text. This one adds the
  # supplementary services, all provisioned and none yet active, and GPRS.
  full:
    supplementary_services:
      [clip, clir, cfu, cfb, cfnry, cfnrc, cw, hold, multiPTY, baoc, boic, boicExHC, baic, bicRoam]
    barring_password: "0000"
    gprs:
      - apn: internet

subscribers:
  - imsi: "001010000000001"
    msisdn: "447700900001"
    k: 465b5ce8b199b49faa5f0a2ee238a6bc # Milenage, unless `algorithm` says otherwise
    opc: cd63cb71954a9f4e48a5994e37a02baf

  - imsi: "001010000000002"
    msisdn: "447700900002"
    k: 465b5ce8b199b49faa5f0a2ee238a6bc
    op: cdc202d5123e20f62b6d676ac72cb318 # OP in place of OPc
    profile: full

  - imsi: "001010000000003"
    msisdn: "447700900003"
    k: 465b5ce8b199b49faa5f0a2ee238a6bc
    opc: cd63cb71954a9f4e48a5994e37a02baf
    profile: full
    forwarding: # any key of a profile can be set for one subscriber
      - {service: cfnrc, to: "447700900001"}

  - imsi: "001010000000004" # a 2G SIM, which gets triplets
    msisdn: "447700900004"
    algorithm: comp128v1
    k: 465b5ce8b199b49faa5f0a2ee238a6bc

  # A range: IMSI and MSISDN count up together. It costs nothing until a member
  # is used.
  - imsi: "001010000100000"
    msisdn: "999100100000"
    count: 1000000
    k: 465b5ce8b199b49faa5f0a2ee238a6bc
    opc: cd63cb71954a9f4e48a5994e37a02baf
