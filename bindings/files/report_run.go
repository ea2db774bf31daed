package files

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/report"
)

// addressPassword finds the password in a URL. Reports are passed around, so they leave it out.
var addressPassword = regexp.MustCompile(`^(\w+://[^/:@]*:)[^/]*@`)

// describeRun gathers what a report says about repeating the run.
func describeRun(ctx context.Context) (report.Run, error) {
	run := provenance.From(ctx)
	r := report.Run{Version: run.Version, Seed: strconv.FormatUint(run.Seed, 10)}
	var settings []string
	for _, p := range run.Params() {
		value := addressPassword.ReplaceAllString(p.Value, "${1}xxxxx@")
		r.Parameters = append(r.Parameters, report.Parameter{Name: p.Name, Value: value})
		settings = append(settings, "--set", p.Name+"="+value)
	}
	for _, source := range run.Sources {
		sum := sha256.Sum256([]byte(source.Text))
		r.Scripts = append(r.Scripts, report.File{Name: source.Name, SHA256: hex.EncodeToString(sum[:])})
	}
	if len(run.Sources) > 0 && !strings.HasPrefix(run.Sources[0].Name, "<") { // as in <stdin>
		script := run.Sources[0].Name
		if _, err := os.Stat(script); err != nil { // a built-in study
			script = strings.TrimSuffix(script, ".tengo")
		}
		r.Command = append([]string{"tscript", "run", script, "--seed", r.Seed}, settings...)
	}
	inputs := run.Inputs(ctx)
	if err := ctx.Err(); err != nil {
		return r, err
	}
	for _, in := range inputs {
		file := report.File{Name: in.Name}
		if in.Err == nil {
			file.SHA256 = hex.EncodeToString(in.Sum[:])
		} else {
			job.Warn(ctx, "the report has no hash of %q: %v", in.Name, in.Err)
		}
		r.Inputs = append(r.Inputs, file)
	}
	return r, nil
}
