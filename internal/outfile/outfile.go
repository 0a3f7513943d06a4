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

// inputTypes are the endings of scenarios, node files and subscriber files.
var inputTypes = []string{".yaml", ".yml", ".csv"}

// Create opens an empty file for writing, unless that would replace a YAML file,
// a CSV or a database.
func Create(path string, mode os.FileMode) (*os.File, error) {
	if holdsData(path) && slices.Contains(inputTypes, strings.ToLower(filepath.Ext(path))) {
		return nil, fmt.Errorf("%s looks like an input, and is not replaced; give the output a name of its own", path)
	}
	if err := SpareDatabase(path); err != nil {
		return nil, err
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, mode)
}

// holdsData is false for a pipe or a device, which a read would disturb.
func holdsData(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}

// SpareDatabase returns an error if path is a SQLite database.
func SpareDatabase(path string) error {
	const magic = "SQLite format 3\x00"
	var head [len(magic)]byte
	if !holdsData(path) {
		return nil
	}
	if file, err := os.Open(path); err == nil { // else it is for the write to fail
		_, _ = io.ReadFull(file, head[:]) // a shorter file is no database
		_ = file.Close()
	}
	if string(head[:]) == magic {
		return fmt.Errorf("%s is a database, and is not replaced; give the output a name of its own", path)
	}
	return nil
}
