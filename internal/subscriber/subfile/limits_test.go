package subfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mapsim/internal/testenv"
)

func TestFileAboveTheLimitIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sparse.csv")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, MaxSize+1)); err != nil {
		t.Fatal(err)
	}
	testenv.Within(t, 64<<10, func() {
		if _, err := ReadFile(path); err == nil || !strings.Contains(err.Error(), "larger than the limit of 1024 MiB") {
			t.Errorf("got %v", err)
		}
	})
}
