// Command hlrsim simulates an HLR and its authentication centre.
package main

import "mapsim/internal/cli"

func main() { cli.HLRSim() }
