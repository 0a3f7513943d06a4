package yamlfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mapsim/internal/testenv"
)

func TestRefusalsPastALimitAreCheap(t *testing.T) {
	bomb := "a0: &a0 [x, x]\n"
	for i := range 40 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for _, c := range []struct {
		text string
		size int64
		want string
	}{
		{bomb, int64(len(bomb)), "aliases expand to more than"},
		{strings.Repeat("[", 200) + strings.Repeat("]", 200), 400, "nested deeper"},
		{"", maxSize + 1, "larger than the limit of 32 MiB"},
	} {
		path := filepath.Join(t.TempDir(), "a.yaml")
		if err := errors.Join(os.WriteFile(path, []byte(c.text), 0o600), os.Truncate(path, c.size)); err != nil {
			t.Fatal(err)
		}
		testenv.Within(t, 1<<20, func() {
			if _, err := Read(path); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), path) {
				t.Errorf("got %v, want %q and the path", err, c.want)
			}
		})
	}
}
