//go:build interop && linux

// Command agentd is the rig's agent. It serves standard input and output, or
// given an IP address, the first connection made to it there.
package main

import (
	"fmt"
	"log"
	"net"
	"os"
	"os/signal"
	"syscall"

	"mapsim/interop/rig/agent"
)

func main() {
	// Outlive an interrupted test for long enough to clean up after it.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGINT, syscall.SIGPIPE)
	if len(os.Args) < 2 {
		agent.Serve(os.Stdin, os.Stdout)
		return
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(os.Args[1], agent.Port))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("agent ready")
	conn, err := listener.Accept()
	if err != nil {
		log.Fatal(err)
	}
	agent.Serve(conn, conn)
}
