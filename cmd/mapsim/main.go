// Command mapsim is the tool box: demo, scenarios, decoding and load.
package main

import "mapsim/internal/cli"

func main() { cli.MAPSim() }
