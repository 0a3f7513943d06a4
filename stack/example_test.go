package stack_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"mapsim/stack"
	"mapsim/stack/m3ua"
	"mapsim/stack/tcap"
)

// A node that speaks plain TCAP, and answers each invoke with its own parameter.
func Example() {
	ctx := context.Background()
	server := startPoint(202, stack.Link{Listen: "sctp+udp://127.0.0.1:0"})
	defer server.Close()
	server.Serve(func(t *stack.Transaction) {
		defer t.Close()
		begin, err := t.Receive(ctx, time.Time{})
		if err != nil {
			return
		}
		end := tcap.Message{Type: tcap.End}
		for _, c := range begin.Components {
			c.Type = tcap.ReturnResultLast
			end.Components = append(end.Components, c)
		}
		if err := t.Send(&end); err != nil {
			log.Print(err)
		}
	})

	client := startPoint(101, stack.Link{Connect: server.ListenURLs()[0], RemotePointCode: 202})
	defer client.Close()
	if err := client.WaitReady(ctx); err != nil {
		log.Fatal(err)
	}
	t, err := client.NewTransaction(0, stack.Remote{Address: server.Address(echoSSN)})
	if err != nil {
		log.Fatal(err)
	}
	defer t.Close()
	invoke := tcap.Component{Type: tcap.Invoke, InvokeID: 1, Code: 99, Parameter: []byte{0x04, 0x02, 'h', 'i'}}
	if err := t.Send(&tcap.Message{Type: tcap.Begin, Components: []tcap.Component{invoke}}); err != nil {
		log.Fatal(err)
	}
	reply, err := t.Receive(ctx, time.Now().Add(time.Minute))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v with % x\n", reply.Type, reply.Components[0].Parameter)
	// Output: end with 04 02 68 69
}

const echoSSN = 200

func startPoint(code m3ua.PointCode, link stack.Link) *stack.Point {
	point, err := stack.New(stack.Config{PointCode: code, Subsystems: []stack.Subsystem{{SSN: echoSSN}}, Links: []stack.Link{link}})
	if err == nil {
		err = point.Start()
	}
	if err != nil {
		log.Fatal(err)
	}
	return point
}
