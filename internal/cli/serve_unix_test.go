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
	write := func(text string) {
		must(t, os.WriteFile(filepath.Join(cmd.Dir, defaultSubscribers), []byte(text), 0o600))
	}
	write("subscribers: []")
	stderr, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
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
	must(t, cmd.Process.Signal(syscall.SIGHUP))
	await("reload failed")
	write("subscribers: [{imsi: 001010000000001}]")
	must(t, cmd.Process.Signal(syscall.SIGHUP))
	await("count=1 added=1")
	must(t, cmd.Process.Signal(syscall.SIGTERM))
	await("stopping")
	must(t, cmd.Wait())
}
