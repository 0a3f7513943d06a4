package cli

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

// diagnosisPatience bounds the wait for a link to reach the state that a script expects.
const diagnosisPatience = time.Minute

func scriptExpand(ts *testscript.TestScript, _ bool, files []string) {
	for _, file := range files {
		ts.Check(os.WriteFile(ts.MkAbs(file), []byte(os.Expand(ts.ReadFile(file), ts.Getenv)), 0o600))
	}
}

func scriptNames(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 4 {
		ts.Fatalf("usage: names PROGRAM PORT LINK PATTERN…")
	}
	program, port, link, patterns := args[0], args[1], args[2], args[3:]
	for deadline := time.Now().Add(diagnosisPatience); time.Now().Before(deadline); time.Sleep(pollInterval) {
		failed := ts.Exec(program, "status", "--admin", "127.0.0.1:"+port) != nil
		_, part, _ := strings.Cut(ts.ReadFile("stdout"), "\nLink "+link+",")
		part, _, _ = strings.Cut(part, "\n\n")
		lacks := func(pattern string) bool { return !regexp.MustCompile(pattern).MatchString(part) }
		if failed && !lacks(`\n +change +\S`) && !slices.ContainsFunc(patterns, lacks) {
			return
		}
	}
	ts.Fatalf("the status of link %s never failed with %q and a remedy", link, patterns)
}
