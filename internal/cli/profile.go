//go:build profile

package cli

import (
	"log"
	"os"
	"path/filepath"
	"runtime/pprof"
)

// profile writes a CPU profile to $MAPSIM_PROFILES/program.pprof, for bench/run.
func profile(program string) (stop func()) {
	file, err := os.Create(filepath.Join(os.Getenv("MAPSIM_PROFILES"), program+".pprof"))
	if err == nil {
		err = pprof.StartCPUProfile(file)
	}
	if err != nil {
		log.Fatal(err)
	}
	return pprof.StopCPUProfile
}
