// Command vlrsim simulates an MSC and its VLR.
package main

import "mapsim/internal/cli"

func main() { cli.VLRSim() }
