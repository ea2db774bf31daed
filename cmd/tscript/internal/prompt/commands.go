package prompt

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"text/tabwriter"
)

const commandHelp = `help(x)      explain a module, a function or a value; help() lists the modules
_            the value of the last expression
:vars        list the variables
:load FILE   run a script in this session
:save FILE   write the inputs that worked as a study
:quit        leave, as Ctrl-D does
Tab completes names and option keys. Ctrl-C stops a computation or drops the input.`

var commands = []string{":help", ":load ", ":quit", ":save ", ":vars"}

func (r *repl) command(ctx context.Context, name, arg string) error {
	if (name == ":load" || name == ":save") && arg == "" {
		return fmt.Errorf("%s needs the name of a file", name)
	}
	switch name {
	case ":help":
		if arg != "" {
			return r.Evaluate(ctx, inputName, fmt.Sprintf("help(%q)", arg))
		}
		fmt.Fprintln(r.Stdout, commandHelp)
		return nil
	case ":vars":
		w := tabwriter.NewWriter(r.Stdout, 0, 0, 2, ' ', 0)
		for _, v := range r.Session.Variables() {
			fmt.Fprintf(w, "%s\t%s\t%s\n", v.Name, v.Type, v.Text)
		}
		return w.Flush()
	case ":load":
		file, source, err := r.Load(expandHome(arg))
		if err != nil {
			return err
		}
		return r.Evaluate(ctx, file, string(source))
	case ":save":
		return r.save(expandHome(arg))
	case ":quit", ":q", ":exit":
		return errQuit
	}
	return fmt.Errorf("unknown command %s; there are %s", name, strings.Join(strings.Fields(strings.Join(commands, " ")), ", "))
}

func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return filepath.Join(home, path[2:])
	}
	return path
}
