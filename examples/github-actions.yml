# Runs a repository's scenarios on every change, and keeps the reports.
#
# Copy it to .github/workflows/, and set the repository variable MAPSIM_GIT_URL
# to where mapsim is cloned from, and MAPSIM_GIT_REF to a tag or a branch.
name: MAP scenarios

on: [push, pull_request]

permissions:
  contents: read

jobs:
  scenarios:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-go@v6
        with:
          go-version: "1.26"
          cache: false
      - name: Install mapsim
        env:
          URL: ${{ vars.MAPSIM_GIT_URL }}
          REF: ${{ vars.MAPSIM_GIT_REF || 'main' }}
        run: |
          git clone --depth 1 --branch "$REF" "$URL" "$RUNNER_TEMP/mapsim"
          CGO_ENABLED=0 go install -C "$RUNNER_TEMP/mapsim" ./cmd/...
      - name: Run the scenarios
        run: mapsim run scenarios/ --junit junit.xml --html report.html
      - name: Keep the reports
        if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v4
        with:
          name: map-scenarios
          path: |
            junit.xml
            report.html
