//go:build interop && linux

package packaging

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mapsim/internal/testenv"
)

// image stands in for the Dockerfile's product: a folder, and how to run in it.
type image struct {
	files, user, workDir string
	env, command         []string
}

// layOutImage acts the Dockerfile out in dir, with no container engine. This
// machine's Go runs the first stage's command, and the last stage is followed
// line by line. An instruction that it cannot follow fails the test.
func layOutImage(t *testing.T, dir string) image {
	t.Helper()
	root := testenv.Root(t)
	dockerfile, err := os.ReadFile(filepath.Join(root, "Dockerfile"))
	if err != nil {
		t.Fatal(err)
	}
	first, last, empty := strings.Cut(string(dockerfile), "\nFROM scratch\n")
	_, command, builds := strings.Cut(first, "\nRUN ")
	if !empty || !builds {
		t.Fatal("the Dockerfile must have a stage that ends with RUN, and then one FROM scratch")
	}
	stage := filepath.Join(dir, "stage")
	build(t, root, "env", "VERSION="+version, "sh", "-ec", strings.ReplaceAll(command, " /out/", " "+stage+"/out/"))

	img := image{files: filepath.Join(dir, "image")}
	run(t, dir, "mkdir", img.files)
	for line := range strings.Lines(last) {
		switch instruction, rest, _ := strings.Cut(strings.TrimSpace(line), " "); instruction {
		case "", "#":
		case "COPY":
			img.copyFrom(t, stage, rest)
		case "ENV":
			img.env = append(img.env, strings.Fields(rest)...)
		case "USER":
			img.user = rest
		case "WORKDIR":
			img.workDir = rest
		case "CMD":
			img.command = decode[[]string](t, rest)
		default:
			t.Fatalf("cannot follow %s", line)
		}
	}
	return img
}

// copyFrom follows "--from=build [--chown=OWNER] SOURCE TARGET".
func (img *image) copyFrom(t *testing.T, stage, arguments string) {
	t.Helper()
	rest, fromBuild := strings.CutPrefix(arguments, "--from=build ")
	owner := "0:0"
	if after, ok := strings.CutPrefix(rest, "--chown="); ok {
		owner, rest, _ = strings.Cut(after, " ")
	}
	paths := strings.Fields(rest)
	if !fromBuild || len(paths) != 2 {
		t.Fatalf("cannot follow COPY %s", arguments)
	}
	run(t, stage, "cp", "-aT", stage+paths[0], img.files+paths[1])
	run(t, stage, "chown", "-R", owner, img.files+paths[1])
}
