// Package cli holds the commands and flags of hlrsim, vlrsim and mapsim.
//
// A command is a function in a file of its own that returns a *cobra.Command,
// and a line in this file. It has an Example; writes results to OutOrStdout and
// progress to ErrOrStderr; and stops when its Context is cancelled. An error
// exits with 2, or with 1 if it went through failed.
package cli

import "github.com/spf13/cobra"

// HLRSim runs hlrsim and exits.
func HLRSim() { exit(hlrsimCommand()) }

// VLRSim runs vlrsim and exits.
func VLRSim() { exit(vlrsimCommand()) }

// MAPSim runs mapsim and exits.
func MAPSim() { exit(mapsimCommand()) }

func hlrsimCommand() *cobra.Command {
	return program(&cobra.Command{Use: "hlrsim", Short: "Simulate an HLR and its authentication centre", Example: "  hlrsim"})
}

func vlrsimCommand() *cobra.Command {
	return program(&cobra.Command{Use: "vlrsim", Short: "Simulate an MSC and its VLR", Example: "  vlrsim"})
}

func mapsimCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "mapsim",
		Short: "Test SS7 MAP nodes over SIGTRAN",
		Example: `  mapsim demo
  mapsim decode capture.pcap
  mapsim run scenarios/`,
	}
	commands := []func() *cobra.Command{
		authCommand,
		decodeCommand,
		encodeCommand,
	}
	for _, command := range commands {
		root.AddCommand(command())
	}
	return program(root)
}
