//go:build interop && linux

// Command testpeer is one end of an association, for the interop suite.
//
//	testpeer listen URL [HEARTBEAT]    echo every message
//	testpeer dial URL [LOCAL-PORT]     send bursts, check the echoes, dial again on failure
//
// A client shuts down on SIGTERM, and on SIGUSR1 leaves the association idle for a while.
package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"mapsim/stack/internal/transport"
)

const (
	pause = 50 * time.Millisecond
	rest  = 3 * time.Second
)

func main() {
	log.SetFlags(log.Lmicroseconds)
	if len(os.Args) < 3 {
		log.Fatal("usage: testpeer listen|dial URL [LOCAL-PORT] [HEARTBEAT]")
	}
	u, err := transport.ParseURL(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	o := transport.Options{Heartbeat: 300 * time.Millisecond, RTOMax: 500 * time.Millisecond, MaxRetransmits: 8, ConnectTimeout: 2 * time.Second}
	for _, arg := range os.Args[3:] {
		if port, err := strconv.ParseUint(arg, 10, 16); err == nil {
			o.LocalPort = uint16(port)
		} else if o.Heartbeat, err = time.ParseDuration(arg); err != nil {
			log.Fatal(err)
		}
	}
	if os.Args[1] == "listen" {
		log.Fatal(serve(u, o))
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	for ; ctx.Err() == nil; time.Sleep(pause) {
		if conn, err := transport.Dial(ctx, u, o); err != nil {
			log.Print("failed: ", err)
		} else {
			use(conn, func() error { return exercise(ctx, conn) })
		}
	}
}

func use(conn transport.Conn, work func() error) {
	info := conn.Info()
	log.Printf("up: %s, %v to %v, streams %d/%d", info.Backend, info.Local, info.Remote, info.InStreams, info.OutStreams)
	log.Print("down: ", work())
	conn.Close()
}

func serve(u transport.URL, o transport.Options) error {
	l, err := transport.Listen(u, o)
	if err != nil {
		return err
	}
	log.Print("listening on ", l.Local())
	for {
		conn, err := l.Accept()
		if err != nil {
			return err
		}
		go use(conn, func() error {
			for {
				m, err := conn.Read()
				if err != nil {
					return err
				}
				_ = conn.Write([]transport.Message{m}) // the next Read says why
			}
		})
	}
}

// exercise sends small messages that bundle and a large one that fragments.
func exercise(ctx context.Context, conn transport.Conn) error {
	idle := make(chan os.Signal, 1)
	signal.Notify(idle, syscall.SIGUSR1)
	defer signal.Stop(idle)
	for round := 0; ctx.Err() == nil; round++ {
		var burst []transport.Message
		for _, size := range []uint32{8, 149, 150, 151, 4000} {
			data := binary.BigEndian.AppendUint32([]byte{1, 0, 1, 1}, size)
			data = append(data, bytes.Repeat([]byte{byte(round)}, int(size)-len(data))...)
			burst = append(burst, transport.Message{Stream: conn.Info().OutStreams - 1, Data: data})
		}
		if err := conn.Write(burst); err != nil {
			return err
		}
		for _, want := range burst {
			got, err := conn.Read()
			if err != nil {
				return err
			}
			if got.Stream != want.Stream || !bytes.Equal(got.Data, want.Data) {
				log.Fatalf("round %d: sent %v, got %v", round, want, got)
			}
		}
		log.Print("echoed ", round)
		select {
		case <-time.After(pause):
		case <-idle:
			time.Sleep(rest / 2)
			log.Print("halfway")
			time.Sleep(rest / 2)
			log.Print("rested")
		}
	}
	return fmt.Errorf("stopping: %w", ctx.Err())
}
