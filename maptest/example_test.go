package maptest_test

import (
	"context"
	"fmt"
	"log"

	"mapsim/dialogue"
	"mapsim/mapops"
	"mapsim/maptest"
	"mapsim/stack"
)

// The code under test, here the smallest of VLRs, registers a subscriber at an
// HLR that stops at version 2. A test would call NewHLR, and close nothing.
func Example() {
	hlr, err := maptest.StartHLR(maptest.Options{Config: "max_version: 2"})
	if err != nil {
		log.Fatal(err)
	}
	defer hlr.Close()

	const number = "447700900300"
	point, err := stack.New(stack.Config{
		PointCode:  303,
		Subsystems: []stack.Subsystem{{SSN: 7, GlobalTitle: number}},
		Links:      []stack.Link{hlr.Link()},
	})
	if err != nil {
		log.Fatal(err)
	}
	defer point.Close()
	vlr := dialogue.New(point, dialogue.Config{})
	dialogue.Handle(vlr, mapops.InsertSubscriberData,
		func(_ context.Context, d *dialogue.Dialogue, arg *mapops.InsertSubscriberDataArg) (*mapops.InsertSubscriberDataRes, error) {
			fmt.Println("inserted", arg.MSISDN.Digits, "in version", int(d.Version()))
			return nil, nil
		})
	ctx := context.Background()
	if err := point.Start(); err != nil {
		log.Fatal(err)
	}
	if err := point.WaitReady(ctx); err != nil {
		log.Fatal(err)
	}

	_, err = dialogue.Call(ctx, vlr, dialogue.Target{Address: hlr.Address}, mapops.UpdateLocation, &mapops.UpdateLocationArg{
		IMSI: "001010000000001", MSCNumber: mapops.E164(number), VLRNumber: mapops.E164(number),
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("registered at", hlr.Location("001010000000001"))
	// Output:
	// inserted 447700900001 in version 2
	// registered at 447700900300
}

// A VLR drives the HLR under test, which here is another simulator.
func ExampleVLR_Attach() {
	hlr, err := maptest.StartHLR(maptest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer hlr.Close()
	vlr, err := maptest.StartVLR(maptest.Options{Connect: hlr.URL})
	if err != nil {
		log.Fatal(err)
	}
	defer vlr.Close()

	fmt.Println(vlr.Attach(context.Background(), "001010000000002"))
	// Output: 447700900002 <nil>
}
