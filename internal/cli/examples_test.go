package cli

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

var programs = map[string]func() *cobra.Command{"hlrsim": hlrsimCommand, "vlrsim": vlrsimCommand, "mapsim": mapsimCommand}

// shellWord matches one word of a command line, with any quoted parts.
var shellWord = regexp.MustCompile(`(?:'[^']*'|"[^"]*"|[^\s'"])+`)

// checkCommandLine parses the first command of a line, and runs nothing.
func checkCommandLine(line string) error {
	words := shellWord.FindAllString(line, -1)
	if end := slices.IndexFunc(words, func(w string) bool { return strings.ContainsAny(w[:1], "|>&#") }); end >= 0 {
		words = words[:end]
	}
	if len(words) == 0 || programs[words[0]] == nil {
		return nil
	}
	cmd, rest, err := programs[words[0]]().Find(words[1:])
	if err == nil {
		err = cmd.ParseFlags(rest)
	}
	if err == nil {
		err = cmd.ValidateArgs(cmd.Flags().Args())
	}
	return err
}

func TestEveryCommandHasASummaryAndExamplesThatParse(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if cmd.Short == "" || cmd.Example == "" {
			t.Errorf("%s lacks a summary or an example", cmd.CommandPath())
		}
		for line := range strings.Lines(strings.ReplaceAll(cmd.Example, "\\\n", "")) {
			if err := checkCommandLine(line); err != nil {
				t.Errorf("%s: %v", strings.TrimSpace(line), err)
			}
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	for _, program := range programs {
		visit(program())
	}
}
