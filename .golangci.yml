version: "2"
run:
  build-tags: [interop]
linters:
  default: standard
  enable: [depguard, errorlint, misspell, nolintlint, revive, unconvert]
  settings:
    misspell:
      ignore-rules: [ect, levle, verison] # explicit call transfer; slips that tests make on purpose
    # The import rule: a layer imports only those below it (docs/architecture.md).
    # The lower layers list what they may import, the upper ones what they may not.
    depguard:
      rules:
        foundations:
          list-mode: lax
          files: ["**/{internal/ber,internal/event,internal/yamlfile,internal/delimited,internal/workers,internal/processors,internal/gsmtext,internal/outfile,internal/secret,internal/auc}/**.go", "!$test"]
          allow: [mapsim/internal/secret]
          deny: &own [{pkg: mapsim, desc: "imports point down the layers"}]
        codecs:
          list-mode: lax
          files: ["**/{stack/m3ua,stack/sccp,stack/tcap}/**.go", "!$test"]
          allow: [mapsim/internal/ber]
          deny: *own
        stack:
          list-mode: lax
          files: ["**/stack/**.go", "!$test"]
          allow: [mapsim/internal/ber, mapsim/internal/event, mapsim/internal/workers, mapsim/stack/]
          deny: *own
        plans:
          list-mode: lax
          files: ["**/{internal/asn,internal/mapwire}/**.go", "!$test"]
          allow: [mapsim/internal/asn, mapsim/internal/ber, mapsim/internal/gsmtext, mapsim/internal/yamlfile]
          deny: *own
        mapops:
          list-mode: lax
          files: ["**/mapops/**.go", "!$test"]
          allow: [mapsim/internal/asn, mapsim/internal/ber, mapsim/internal/mapwire]
          deny: *own
        dialogue:
          list-mode: lax
          files: ["**/dialogue/**.go", "!$test"]
          allow: [mapsim/internal/event, mapsim/internal/workers, mapsim/mapops, mapsim/stack]
          deny: *own
        subscriber:
          list-mode: lax
          files: ["**/internal/subscriber/**.go", "!$test"]
          allow: [mapsim/internal/auc, mapsim/internal/delimited, mapsim/internal/secret, mapsim/internal/subscriber, mapsim/internal/yamlfile]
          deny: *own
        metrics:
          list-mode: lax
          files: ["**/internal/metrics/**.go", "!$test"]
          allow: [mapsim/internal/event, mapsim/internal/node, mapsim/mapops, mapsim/stack]
          deny: *own
        below-cli:
          list-mode: lax
          files: ["**/{internal/metrics,internal/oneshot,internal/history,internal/admin,internal/load,internal/scenario,internal/node,internal/config,internal/hlr,internal/vlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/cli, desc: "imports point down the layers"}]
        below-admin:
          list-mode: lax
          files: ["**/{internal/metrics,internal/oneshot,internal/history,internal/load,internal/scenario,internal/node,internal/config,internal/hlr,internal/vlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/admin, desc: "imports point down the layers"}]
        below-load:
          list-mode: lax
          files: ["**/{internal/scenario,internal/node,internal/config,internal/hlr,internal/vlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/load, desc: "imports point down the layers"}]
        below-scenario:
          list-mode: lax
          files: ["**/{internal/node,internal/config,internal/hlr,internal/vlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/scenario, desc: "imports point down the layers"}]
        below-node:
          list-mode: lax
          files: ["**/{internal/config,internal/hlr,internal/vlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/node, desc: "imports point down the layers"}]
        below-observers:
          list-mode: lax
          files: ["**/{internal/node,internal/config,internal/hlr,internal/vlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/metrics}, {pkg: mapsim/internal/history}, {pkg: mapsim/internal/oneshot}, {pkg: mapsim/maptest}]
        below-config:
          list-mode: lax
          files: ["**/{internal/hlr,internal/vlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/config, desc: "imports point down the layers"}]
        below-hlr:
          list-mode: lax
          files: ["**/{internal/vlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/hlr, desc: "imports point down the layers"}]
        below-vlr:
          list-mode: lax
          files: ["**/{internal/hlr,internal/fault,internal/trace}/**.go", "!$test"]
          deny: [{pkg: mapsim/internal/vlr, desc: "imports point down the layers"}]
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
          arguments: [{allowTypesBefore: "*testing.T,testing.TB"}]
        - name: error-return
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: unreachable-code
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
