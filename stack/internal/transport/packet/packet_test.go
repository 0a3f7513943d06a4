package packet

import (
	"bytes"
	"testing"

	"mapsim/internal/testenv"
)

// RFC 3720, B.4 gives the CRC32c of 32 zero octets, in the order that SCTP sends it.
func TestSeal(t *testing.T) {
	if got := Seal(make([]byte, 32))[8:12]; !bytes.Equal(got, []byte{0xaa, 0x36, 0x91, 0x8a}) {
		t.Errorf("%x", got)
	}
}

func TestInitAck(t *testing.T) {
	want := Offer{Tag: 1, Window: 65536, OutStreams: 2, InStreams: 3, TSN: 4}
	const fixed, cookie = "00000001 00010000 0002 0003 00000004", "0007 0005 aa"
	built := want.Chunk(InitAck, Param(ParamStateCookie, []byte{0xaa})).Append(nil)
	if !bytes.Equal(built, testenv.Hex(t, "02000019"+fixed+cookie+"000000")) {
		t.Errorf("%x", built)
	}
	got := Chunk(testenv.Hex(t, "02000021"+fixed+"000c 0006 0005 0000"+cookie)).Opening()
	if got.Refusal != nil || got.Offer != want || !bytes.Equal(got.Cookie, []byte{0xaa}) {
		t.Errorf("%+v", got)
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]bool{
		"0001 0002 00000003 00000000 0b000004 04000005 aa": true,
		"0001 0002 00000003 00000000 0b000003":             false,
		"0001 0002 00000003 00000000 0b000008":             false,
		"0001 0002 00000003 00000000 0b000004 00":          false,
		"0000 0002 00000003 00000000 0b000004":             false,
		"0001 0002 00000003 00000000":                      false,
	} {
		if _, ok := Parse(Seal(testenv.Hex(t, text))); ok != want {
			t.Errorf("%s: %v", text, ok)
		}
	}
}
