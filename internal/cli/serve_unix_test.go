//go:build unix

package cli

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

func TestHangupReloadsAndTerminateStopsCleanly(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "hlrsim", "--listen", "tcp://127.0.0.1:0", "--admin", "off")
	cmd.Dir = t.TempDir()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	write := func(text string) {
		check(os.WriteFile(filepath.Join(cmd.Dir, defaultSubscribers), []byte(text), 0o600))
	}
	write("subscribers: []")
	stderr, err := cmd.StderrPipe()
	check(err)
	check(cmd.Start())
	log := bufio.NewScanner(stderr)
	await := func(text string) {
		t.Helper()
		for log.Scan() {
			if strings.Contains(log.Text(), text) {
				return
			}
		}
		t.Fatalf("the log ended without %q", text)
	}
	await("state=listening")
	write("subscribers: [{imsi: 1}]")
	check(cmd.Process.Signal(syscall.SIGHUP))
	await("reload failed")
	write("subscribers: [{imsi: 001010000000001}]")
	check(cmd.Process.Signal(syscall.SIGHUP))
	await("count=1 added=1")
	check(cmd.Process.Signal(syscall.SIGTERM))
	await("stopping")
	check(cmd.Wait())
}
