//go:build interop && linux

package rig

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"

	"mapsim/interop/rig/agent"
)

const guestMemory = "512M"

func guestKind() string { return cmp.Or(os.Getenv("MAPSIM_RIG"), "uml") }

// kernelDir is where interop/run leaves the kernel and its modules.
func kernelDir() string {
	cache, _ := os.UserCacheDir() // without one, New finds no kernel
	return filepath.Join(cache, "mapsim-rig", guestKind())
}

// Guest is a machine with a kernel of its own.
type Guest struct {
	*Machine
	kernel *Process
}

// Boot starts a guest and waits until it takes commands.
func (r *Rig) Boot() *Guest {
	r.tb.Helper()
	r.guests++
	g := &Guest{Machine: &Machine{rig: r, name: fmt.Sprint("guest", r.guests), number: r.guests + 1}}
	for _, p := range paths {
		r.Host.Shell(fmt.Sprintf("ip tuntap add %[1]s mode tap; ip link set %[1]s master %[2]s up", g.tap(p), p.bridge()))
	}
	g.powerOn()
	return g
}

// Reboot pulls the plug and boots again. Unlike Process.Kill, after which the
// kernel closes the sockets, it leaves peers with no word.
func (g *Guest) Reboot() {
	g.rig.tb.Helper()
	g.kernel.Kill()
	g.powerOn()
}

// tap names the host's interface that carries this guest's traffic on p.
func (g *Guest) tap(p Path) string { return fmt.Sprintf("%s-%d", g.name, p) }

// Cut drops all the guest's traffic on p. No machine sees a link go down.
func (g *Guest) Cut(p Path) {
	g.rig.tb.Helper()
	g.rig.Host.Run("bridge", "link", "set", "dev", g.tap(p), "state", "disabled")
}

// Mend undoes Cut.
func (g *Guest) Mend(p Path) {
	g.rig.tb.Helper()
	g.rig.Host.Run("bridge", "link", "set", "dev", g.tap(p), "state", "forwarding")
}

// EncapsulateSCTP makes the guest's kernel speak RFC 6951: it takes SCTP on one
// UDP port, and opens associations to another. Call it before the programs start.
func (g *Guest) EncapsulateSCTP(local, remote int) {
	g.rig.tb.Helper()
	g.Shell(fmt.Sprintf("cd /proc/sys/net/sctp; echo %d >udp_port; echo %d >encap_port", local, remote))
}

func (g *Guest) powerOn() {
	r := g.rig
	r.tb.Helper()
	if guestKind() == "qemu" {
		g.kernel = r.Host.Start(g.qemuCommand()...)
	} else {
		g.kernel = r.Host.Start(g.umlCommand()...)
	}
	g.kernel.Await("agent ready")
	conn, err := r.DialContext(r.tb.Context(), "tcp", net.JoinHostPort(g.IP(Control), agent.Port))
	r.check(err)
	r.tb.Cleanup(func() { _ = conn.Close() })
	g.attach(conn, conn)
}

// initScript is the guest's first process once the host's files are its root.
func (g *Guest) initScript(device, prepare string) string {
	script := `#!/bin/sh
set -e
export PATH=/usr/sbin:/usr/bin:/sbin:/bin TMPDIR=/run HOME=/run
busybox mount -t proc proc /proc
busybox mount -t sysfs sysfs /sys
busybox mount -t tmpfs tmpfs /run
` + prepare + "\nip link set lo up\n"
	for _, p := range paths {
		script += g.addressScript(p, fmt.Sprint(device, int(p)))
	}
	return g.rig.WriteFile(g.name+".init", script+"exec "+g.rig.agentd+" "+g.IP(Control)+"\n")
}

func loadModules(dir string) string {
	return "for module in " + dir + "/*; do /bin/busybox insmod $module || :; done"
}

func (g *Guest) umlCommand() []string {
	dir := g.rig.Dir
	init := g.initScript("vec", fmt.Sprintf("busybox mount -t hostfs -o %[1]s none %[1]s\n%s", dir, loadModules(kernelDir()+"/modules")))
	// The guest's memory is a file in TMPDIR, which must allow execution.
	args := []string{"env", "TMPDIR=" + dir, kernelDir() + "/kernel", "mem=" + guestMemory, "uml_dir=" + dir, "init=" + init,
		"root=/dev/root", "rootfstype=hostfs", "rootflags=/", "ro", "quiet", "con=null", "con0=null,fd:1"}
	for _, p := range paths {
		args = append(args, fmt.Sprintf("vec%d:transport=tap,ifname=%s,mac=%s", p, g.tap(p), g.mac(p)))
	}
	return args
}

func (g *Guest) qemuCommand() []string {
	r := g.rig
	const mount9p = "/bin/busybox mount -t 9p -o trans=virtio,msize=512000"
	init := g.initScript("eth", "busybox mount -t devtmpfs dev /dev\n"+mount9p+" shared "+r.Dir)
	early := r.WriteFile(g.name+".early", strings.Join([]string{"#!/bin/busybox sh", loadModules("/modules"),
		mount9p + ",ro,cache=mmap root /host", "exec /bin/busybox chroot /host " + init, ""}, "\n"))
	image := filepath.Join(r.Dir, g.name+".initrd")
	r.Host.Shell(fmt.Sprintf(`mkdir -p %[1]s.d/bin %[1]s.d/host; cd %[1]s.d
cp /bin/busybox bin; cp %[2]s init; cp -r %[3]s/modules .
find . | busybox cpio -o -H newc >%[1]s`, image, early, kernelDir()))
	args := []string{"qemu-system-x86_64", "-accel", "tcg", "-m", guestMemory, "-nodefaults", "-no-reboot", "-display", "none",
		"-serial", "stdio", "-kernel", kernelDir() + "/kernel", "-initrd", image,
		"-append", "console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests",
		"-virtfs", "local,path=/,mount_tag=root,security_model=none,readonly=on,multidevs=remap",
		"-virtfs", "local,path=" + r.Dir + ",mount_tag=shared,security_model=none"}
	for _, p := range paths {
		args = append(args, "-netdev", fmt.Sprintf("tap,id=%s,ifname=%s,script=no,downscript=no", p.bridge(), g.tap(p)),
			"-device", fmt.Sprintf("virtio-net-pci,netdev=%s,mac=%s,romfile=", p.bridge(), g.mac(p)))
	}
	return args
}
