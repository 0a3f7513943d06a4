package mapops_test

import (
	"errors"
	"fmt"
	"log"

	"mapsim/mapops"
)

// One value is written in the syntax of each version, and read back.
func Example() {
	arg := &mapops.CancelLocationArg{
		Identity:         mapops.Identity{IMSI: "001010000000001"},
		CancellationType: new(mapops.CancelSubscriptionWithdraw),
	}
	for _, v := range []mapops.Version{3, 2} {
		b, lost, err := mapops.CancelLocation.AppendArg(nil, v, arg)
		if err != nil {
			log.Fatal(err)
		}
		var read mapops.CancelLocationArg
		if _, err := mapops.CancelLocation.ParseArg(b, v, &read); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("v%d %x IMSI %s lost %v\n", v, b, read.Identity.IMSI, lost)
	}
	// Output:
	// v3 a30d040800010100000000f10a0101 IMSI 001010000000001 lost []
	// v2 040800010100000000f1 IMSI 001010000000001 lost [cancellationType]
}

func ExampleOperation_ParseError() {
	e, _, err := mapops.UpdateLocation.ParseError(8, []byte{0x0a, 0x01, 0x03}, 2)
	if err != nil {
		log.Fatal(err)
	}
	if param, ok := e.Param.(*mapops.RoamingNotAllowedParam); ok && errors.Is(e, mapops.ErrRoamingNotAllowed) {
		fmt.Println(e, "because of", param.RoamingNotAllowedCause)
	}
	// Output: roamingNotAllowed because of operatorDeterminedBarring
}
