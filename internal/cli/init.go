package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"mapsim"
	"mapsim/internal/config"
)

// initReport is the result of init.
type initReport struct {
	Written []string `json:"written"`
	Kept    []string `json:"kept"`
}

func initCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "init [pair|msc|stp]",
		Short: "Write commented node files for a common set-up, and the samples",
		Long: `Write commented node files for a common set-up, and the sample files:

  pair  an HLR and a VLR on this machine (the default)
  msc   an HLR linked straight to an MSC
  stp   an HLR and a VLR, each behind an STP

A file that is already there is kept.`,
		Example:   "  mapsim init\n  mapsim init msc --dir lab",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: config.Setups,
		RunE: func(cmd *cobra.Command, args []string) error {
			files, err := config.Template(append(args, config.Setups[0])[0])
			if err != nil {
				return err
			}
			result := &initReport{Written: []string{}, Kept: []string{}}
			if err := errors.Join(result.unpack(files, dir), result.unpack(mapsim.Samples, dir)); err != nil {
				return err
			}
			return report(cmd, result, result.print)
		},
	}
	cmd.Flags().StringVar(&dir, "dir", ".", "write into this `FOLDER`")
	addJSONFlag(cmd)
	return cmd
}

func (r *initReport) unpack(files fs.FS, dir string) error {
	return fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if err != nil {
			return err
		} else if entry.IsDir() {
			return os.MkdirAll(path, 0o777)
		}
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if errors.Is(err, fs.ErrExist) {
			r.Kept = append(r.Kept, path)
			return nil
		} else if err != nil {
			return err
		}
		r.Written = append(r.Written, path)
		_, err = file.Write(data)
		return errors.Join(err, file.Close())
	})
}

func (r *initReport) print(w io.Writer) {
	for _, path := range r.Written {
		fmt.Fprintln(w, "wrote", path)
	}
	for _, path := range r.Kept {
		fmt.Fprintln(w, "kept", path+", which was already there")
	}
}
