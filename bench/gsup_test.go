//go:build linux

package main

import (
	"bytes"
	"testing"
)

func FuzzGSUP(f *testing.F) {
	result := []byte{5, 0x0a, 1, 8, 0x00, 0x01, 0x01, 0, 0, 0, 0, 0xf1, 3, 1, 0, 3, 0}
	if t, imsi, tuples := parseGSUP(result); t != gsupSendAuthInfo.result() || !bytes.Equal(imsi, packDigits("001010000000001")) || tuples != 2 {
		f.Errorf("type %#x, IMSI %x, %d tuples", t, imsi, tuples)
	}
	f.Add(result)
	f.Add(result[:7])
	f.Fuzz(func(t *testing.T, payload []byte) {
		if _, imsi, tuples := parseGSUP(payload); len(imsi)+2*tuples > len(payload) {
			t.Errorf("%x holds less than IMSI %x and %d tuples", payload, imsi, tuples)
		}
	})
}
