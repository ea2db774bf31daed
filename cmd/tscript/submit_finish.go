package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/atomicfile"
)

// What the finishing jobs leave in a submission's folder.
const (
	outputFile   = "output.txt"   // the study's standard output
	messagesFile = "messages.txt" // its standard error
	statusFile   = "status"       // its exit code, written last
	nextFile     = "next"         // the latest finishing job, after the first
)

func writeFile(path string, data []byte) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// finish is the job after an array: an ordinary run with the store, which computes
// what killed tasks left. Its output is held back until it is known to be the last.
func (s *submission) finish(ctx context.Context) error {
	var output, messages bytes.Buffer
	run := &host{flags: s.flags, stdin: s.stdin, stdout: &output, console: newConsole(&messages)}
	handedOver := false
	err := run.runOrHandOver(ctx, s.study, func(sweep, missing int) bool {
		handedOver = sweep > s.sweep && missing > 1 && s.tasks > 1 && s.round < s.rounds && s.sendNext(ctx, sweep)
		return handedOver
	})
	if handedOver {
		return nil
	}
	code := run.conclude(err)
	err = errors.Join(s.relay(output.Bytes(), messages.Bytes()),
		writeFile(filepath.Join(s.dir, outputFile), output.Bytes()), writeFile(filepath.Join(s.dir, messagesFile), messages.Bytes()))
	if err == nil {
		err = writeFile(filepath.Join(s.dir, statusFile), fmt.Appendln(nil, code))
	}
	if err != nil {
		return failure{err}
	}
	return exitCode(code)
}

// sendNext reports whether another round took over. Some clusters let no job submit jobs.
func (s *submission) sendNext(ctx context.Context, sweep int) bool {
	next := *s
	next.round, next.sweep = s.round+1, sweep
	array, last, err := next.send(ctx)
	if err != nil {
		fmt.Fprintf(s.console.stderr, "This job computes the rest, since it could not submit more: %v\n", err)
		s.rounds = s.round
		return false
	}
	fmt.Fprintf(s.console.stderr, "Submitted job array %s for sweep %d, and job %s to finish the study.\n", array.id, sweep+1, last.id)
	if err := writeFile(filepath.Join(s.dir, nextFile), []byte(last.String())); err != nil {
		s.console.fail(err)
	}
	return true
}

func (s *submission) relay(output, messages []byte) error {
	_, errMessages := s.console.stderr.Write(messages)
	_, errOutput := s.stdout.Write(output)
	return errors.Join(errMessages, errOutput)
}

// await follows the finishing jobs from round to round, and repeats what the last
// one printed. It asks ever less often, to spare the controller.
func (s *submission) await(ctx context.Context, job slurmJob) error {
	ctx, stop := interruptible(ctx)
	defer stop()
	var gone time.Time
	for start := time.Now(); ; {
		select {
		case <-ctx.Done():
			return fmt.Errorf("%w; the jobs go on", context.Cause(ctx))
		case <-time.After(min(250*time.Millisecond+time.Since(start)/20, 30*time.Second)):
		}
		if status, err := os.ReadFile(filepath.Join(s.dir, statusFile)); err == nil {
			return s.repeat(string(status))
		}
		if text, err := os.ReadFile(filepath.Join(s.dir, nextFile)); err == nil && string(text) != job.String() {
			job, gone = parseJob(string(text)), time.Time{}
		}
		switch {
		case gone.IsZero() && job.ended(ctx):
			gone = time.Now()
		case !gone.IsZero() && time.Since(gone) > min(gone.Sub(start), fileLag):
			return failure{fmt.Errorf("job %s ended before the study did; its log is in %s. Submit again to do what is missing", job.id, s.dir)}
		}
	}
}

// fileLag is how long NFS may hide a file that another machine has made.
const fileLag = time.Minute

func (s *submission) repeat(status string) error {
	code, errCode := strconv.Atoi(strings.TrimSpace(status))
	output, errOutput := os.ReadFile(filepath.Join(s.dir, outputFile))
	messages, errMessages := os.ReadFile(filepath.Join(s.dir, messagesFile))
	if err := errors.Join(errCode, errOutput, errMessages, s.relay(output, messages)); err != nil {
		return failure{err}
	}
	return exitCode(code)
}
