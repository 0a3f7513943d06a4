package dialogue_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"mapsim/dialogue"
	"mapsim/mapops"
	"mapsim/stack"
)

// A node of one's own: an equipment register that stops at version 2, and an MSC
// that falls back to it. Neither has code for any version.
func Example() {
	ctx := context.Background()

	eirPoint, err := stack.New(stack.Config{
		PointCode:  909,
		Subsystems: []stack.Subsystem{{SSN: 9, GlobalTitle: "447700900900"}},
		Links:      []stack.Link{{Listen: "sctp+udp://127.0.0.1:0"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	defer eirPoint.Close()
	register := map[mapops.IMEI]mapops.EquipmentStatus{"490154203237510": mapops.BlackListed}
	eir := dialogue.New(eirPoint, dialogue.Config{Versions: dialogue.Versions{Range: dialogue.Range{Max: 2}}})
	dialogue.Handle(eir, mapops.CheckIMEI,
		func(_ context.Context, d *dialogue.Dialogue, arg *mapops.CheckIMEIArg) (*mapops.CheckIMEIRes, error) {
			fmt.Println("EIR: asked by", d.Remote(), "in version", int(d.Version()))
			status, known := register[arg.IMEI]
			if !known {
				return nil, mapops.ErrUnknownEquipment
			}
			return &mapops.CheckIMEIRes{EquipmentStatus: &status}, nil
		})
	if err := eirPoint.Start(); err != nil {
		log.Fatal(err)
	}

	mscPoint, err := stack.New(stack.Config{
		PointCode:  101,
		Subsystems: []stack.Subsystem{{SSN: 8, GlobalTitle: "447700900200"}},
		Links:      []stack.Link{{Connect: eirPoint.ListenURLs()[0], RemotePointCode: 909}},
	})
	if err != nil {
		log.Fatal(err)
	}
	defer mscPoint.Close()
	msc := dialogue.New(mscPoint, dialogue.Config{})
	if err := mscPoint.Start(); err != nil {
		log.Fatal(err)
	}
	if err := mscPoint.WaitReady(ctx); err != nil {
		log.Fatal(err)
	}

	for _, imei := range []mapops.IMEI{"490154203237510", "356938035643800"} {
		result, err := dialogue.Call(ctx, msc, dialogue.Target{Address: eirPoint.Address(9)}, mapops.CheckIMEI,
			&mapops.CheckIMEIArg{IMEI: imei, RequestedEquipmentInfo: "10"}) // bit 0 asks for the status
		switch {
		case errors.Is(err, mapops.ErrUnknownEquipment):
			fmt.Println("MSC:", imei, "is unknown")
		case err != nil:
			log.Fatal(err)
		default:
			fmt.Println("MSC:", imei, "is", result.EquipmentStatus)
		}
	}
	// Output:
	// EIR: asked by 447700900200 in version 2
	// MSC: 490154203237510 is blackListed
	// EIR: asked by 447700900200 in version 2
	// MSC: 356938035643800 is unknown
}
