// Package mapsim holds the sample files that are built into the programs. To
// write a node of your own, see the packages stack, dialogue and mapops.
package mapsim

import "embed"

// Samples holds the sample files, under their paths in the repository.
//
//go:embed subscribers.yaml scenarios
var Samples embed.FS
