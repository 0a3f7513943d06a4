// Package outfile creates the files that reports and captures go to. It keeps a
// slip on the command line from replacing what the user wrote or provisioned.
package outfile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const sqliteMagic = "SQLite format 3\x00"

var (
	// inputTypes are the endings of scenarios, node files and subscriber files.
	inputTypes = []string{".yaml", ".yml", ".json", ".csv", ".tsv", ".txt", ".out"}
	// outputStarts are how HTML, XML, pcap and pcapng begin.
	outputStarts = []string{"<", "\xd4\xc3\xb2\xa1", "\x4d\x3c\xb2\xa1", "\x0a\x0d\x0d\x0a"}
)

// Create opens an empty file for writing, unless that would replace a database,
// or a file that is named like an input and is no earlier output.
func Create(path string, mode os.FileMode) (*os.File, error) {
	head := headOf(path)
	if err := spareDatabase(path, head); err != nil {
		return nil, err
	}
	isOutput := slices.ContainsFunc(outputStarts, func(start string) bool { return strings.HasPrefix(head, start) })
	if head != "" && !isOutput && slices.Contains(inputTypes, strings.ToLower(filepath.Ext(path))) {
		return nil, fmt.Errorf("%s looks like an input, and is not replaced; give the output a name of its own", path)
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
}

// SpareDatabase returns an error if path is a SQLite database.
func SpareDatabase(path string) error { return spareDatabase(path, headOf(path)) }

func spareDatabase(path, head string) error {
	if head == sqliteMagic {
		return fmt.Errorf("%s is a database, and is not replaced; give the output a name of its own", path)
	}
	return nil
}

// headOf returns the first octets of an ordinary file. A read would disturb a pipe.
func headOf(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer file.Close()
	var head [len(sqliteMagic)]byte
	n, _ := io.ReadFull(file, head[:]) // it may be shorter
	return string(head[:n])
}
