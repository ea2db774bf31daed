package main

import (
	"fmt"
	"io/fs"
	"path"
	"runtime/debug"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/tscript/tscript/scripts"
)

func (h *host) checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check FILE...",
		Short: "Find mistakes in scripts without running them",
		Args:  cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			engine, err := h.engine()
			if err != nil {
				return err
			}
			var result error
			for _, arg := range args {
				name, source, err := h.load(arg)
				if err != nil {
					return err
				}
				for _, problem := range engine.Check(name, source) {
					h.console.Fail(problem)
					result = errReported
				}
			}
			return result
		},
	}
}

func (h *host) docCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "doc [NAME]",
		Short:   "Explain a module, a function or a type; without a name, list the modules",
		Example: "  tscript doc link\n  tscript doc link.capacity",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			engine, err := h.engine()
			if err != nil {
				return err
			}
			text, err := engine.Help(strings.Join(args, ""))
			if err == nil {
				_, err = fmt.Fprintln(h.stdout, text)
			}
			return err
		},
	}
}

func (h *host) studiesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "studies [STUDY|MODULE]",
		Short: "List the bundled studies, or print the script of one or of a module that it imports",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				source, err := fs.ReadFile(scripts.Files(), path.Clean(strings.TrimSuffix(args[0], extension)+extension))
				if err != nil {
					return fmt.Errorf("there is no study named %q; 'tscript studies' lists them", args[0])
				}
				_, err = h.stdout.Write(source)
				return err
			}
			w := tabwriter.NewWriter(h.stdout, 0, 0, 2, ' ', 0)
			for _, study := range scripts.All() {
				fmt.Fprintf(w, "%s\t%s\n", study.Name, study.Summary())
			}
			return w.Flush()
		},
	}
}

func (h *host) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := fmt.Fprintln(h.stdout, "tscript", version())
			return err
		},
	}
}

// release is the version of a build that Go has not stamped with its own.
const release = "0.1.0"

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	return release
}
