package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"
)

// What the finishing jobs leave in a submission's folder.
const (
	outputFile   = "output.txt"
	messagesFile = "messages.txt"
	statusFile   = "status" // the exit code, written last
	nextFile     = "next"   // the latest finishing job, after the first
)

// Result is how a study ended.
type Result struct {
	Output   []byte // its standard output
	Messages []byte // its standard error
	Code     int
}

// OutputPath returns the file that will hold the study's standard output.
func (s *Submission) OutputPath() string { return s.path(outputFile) }

// Conclude leaves the result for [Submission.Await].
func (s *Submission) Conclude(r Result) error {
	if err := errors.Join(s.writeFile(outputFile, r.Output), s.writeFile(messagesFile, r.Messages)); err != nil {
		return err
	}
	return s.writeFile(statusFile, fmt.Appendln(nil, r.Code))
}

// fileLag is how long NFS may hide a file that another machine has made.
const fileLag = time.Minute

// Await follows the finishing jobs from round to round, and returns what the last
// one left. It asks ever less often, to spare the controller.
func (s *Submission) Await(ctx context.Context, job Job) (Result, error) {
	start := time.Now()
	var gone time.Time // when the job was seen to have left the queue
	for {
		select {
		case <-ctx.Done():
			return Result{}, fmt.Errorf("%w; the jobs go on", context.Cause(ctx))
		case <-time.After(min(250*time.Millisecond+time.Since(start)/20, 30*time.Second)):
		}
		if status, err := os.ReadFile(s.path(statusFile)); err == nil {
			return s.readResult(string(status))
		}
		if next, err := os.ReadFile(s.path(nextFile)); err == nil && string(next) != job.String() {
			job = parseJob(string(next))
			gone = time.Time{}
		}
		switch {
		case gone.IsZero() && job.ended(ctx):
			gone = time.Now()
		case !gone.IsZero() && time.Since(gone) > min(gone.Sub(start), fileLag):
			return Result{}, fmt.Errorf("job %s ended before the study did; its log is in %s. Submit again to do what is missing",
				job.ID, s.Dir)
		}
	}
}

func (s *Submission) readResult(status string) (Result, error) {
	code, errCode := strconv.Atoi(strings.TrimSpace(status))
	output, errOutput := os.ReadFile(s.path(outputFile))
	messages, errMessages := os.ReadFile(s.path(messagesFile))
	return Result{output, messages, code}, errors.Join(errCode, errOutput, errMessages)
}
