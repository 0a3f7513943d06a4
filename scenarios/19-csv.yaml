# One run for each row. `--csv FILE` does the same for any scenario.
name: Each kind of SIM authenticates
for_each: 19-sims.csv
steps:
  - authenticate: {imsi: $imsi, vectors: 2}
    result: {verified: true, $kind: 2}
