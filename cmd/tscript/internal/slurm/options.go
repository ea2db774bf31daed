package slurm

import (
	"errors"
	"path/filepath"
	"strings"
)

// Options are the user's options for sbatch.
type Options struct {
	passed []string // to every job
	first  []string // to the first array only: what the whole study waits for
	Wait   bool     // sbatch's own would wait for the array alone
}

// ParseOptions sorts the options by the jobs that they apply to.
func ParseOptions(args []string) (o Options, err error) {
	for i := 0; i < len(args); i++ {
		arg := args[i]
		is := func(long, short string) bool {
			return arg == long || strings.HasPrefix(arg, long+"=") || short != "" && strings.HasPrefix(arg, short)
		}
		switch {
		case is("--array", "-a"):
			return o, errors.New("submit makes the job array itself; give its size with --tasks")
		case is("--wrap", ""):
			return o, errors.New("submit writes the job's script itself, so it cannot pass --wrap on")
		case arg == "--wait" || arg == "-W":
			o.Wait = true
		case arg == "--quiet" || arg == "-Q": // it would hide the job's number
		case (arg == "--dependency" || arg == "-d") && i+1 < len(args):
			o.first = append(o.first, arg, args[i+1])
			i++
		case is("--dependency", "-d") || arg == "--hold" || arg == "-H":
			o.first = append(o.first, arg)
		default:
			o.passed = append(o.passed, arg)
		}
	}
	return o, nil
}

// logOptions send a job's log to a folder. Slurm expands % in the path, unless that
// holds a backslash: then it expands nothing, and the jobs must share a file.
func logOptions(dir, kind, pattern string) []string {
	if strings.Contains(dir, `\`) {
		return []string{"--output=" + filepath.Join(strings.ReplaceAll(dir, `\`, `\\`), kind+".log"), "--open-mode=append"}
	}
	return []string{"--output=" + filepath.Join(strings.ReplaceAll(dir, "%", "%%"), kind+"-"+pattern+".log")}
}

// quoteWord makes any text one word of a POSIX shell.
func quoteWord(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

func quoteWords(texts []string) string {
	words := make([]string, len(texts))
	for i, text := range texts {
		words[i] = quoteWord(text)
	}
	return strings.Join(words, " ")
}
