package files

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/report"
)

// describeRun gathers what a report says about repeating the run.
func describeRun(ctx context.Context) (report.Run, error) {
	run := provenance.From(ctx)
	r := report.Run{Version: run.Version, Seed: strconv.FormatUint(run.Seed, 10)}
	var settings []string
	for _, p := range run.Params() {
		r.Parameters = append(r.Parameters, report.Parameter{Name: p.Name, Value: p.Value})
		settings = append(settings, "--set", p.Name+"="+p.Value)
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
	for _, path := range run.Files() {
		sum, err := hashInput(ctx, path)
		if ctx.Err() != nil {
			return r, ctx.Err()
		}
		if err != nil {
			job.Warn(ctx, "the report has no hash of %q: %v", path, err)
		}
		r.Inputs = append(r.Inputs, report.File{Name: path, SHA256: sum})
	}
	return r, nil
}

var errStream = errors.New("a stream cannot be read twice")

func hashInput(ctx context.Context, path string) (string, error) {
	if path == "-" {
		return "", errStream
	}
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	if !info.Mode().IsRegular() { // opening a pipe again would wait for ever
		return "", errStream
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	const block = 4 << 20
	sum := sha256.New()
	for done := int64(block); ctx.Err() == nil; done += block {
		if _, err := io.CopyN(sum, f, block); errors.Is(err, io.EOF) {
			return hex.EncodeToString(sum.Sum(nil)), nil
		} else if err != nil {
			return "", err
		}
		job.Progress(ctx, "hashing "+path, min(float64(done)/float64(info.Size()), 1))
	}
	return "", ctx.Err()
}
