package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

// usage is what a process took and printed.
type usage struct {
	seconds float64 // of wall time, from its start to its exit
	bytes   float64 // at its peak; 0 if unknown
	output  string
}

// execute runs a program with some more variables in its environment.
func execute(ctx context.Context, env []string, program string, args ...string) (usage, error) {
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), env...), &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return usage{}, fmt.Errorf("%s: %w\n%s", filepath.Base(program), err, strings.TrimSpace(stderr.String()))
	}
	return usage{time.Since(start).Seconds(), peakBytes(cmd.ProcessState), strings.TrimSpace(stdout.String())}, nil
}

// repeat gives the median time and the greatest memory of several runs.
func (b *bench) repeat(once func() (usage, error)) (usage, error) {
	var all usage
	times := make([]float64, b.runs)
	for i := range times {
		u, err := once()
		if err != nil {
			return usage{}, err
		}
		times[i], all.bytes, all.output = u.seconds, max(all.bytes, u.bytes), u.output
	}
	all.seconds = median(times)
	return all, nil
}

func median(x []float64) float64 {
	x = slices.Sorted(slices.Values(x))
	return (x[(len(x)-1)/2] + x[len(x)/2]) / 2
}

// executable returns the path for a program that this run builds.
func (b *bench) executable(name string) string {
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return filepath.Join(b.scratch, name)
}

// machine describes the hardware, as far as the system tells it.
func machine() string {
	text := fmt.Sprintf("%d cores, %s/%s, %s", runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	info, _ := os.ReadFile("/proc/cpuinfo")
	for line := range strings.Lines(string(info)) {
		if key, model, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			return strings.TrimSpace(model) + ", " + text
		}
	}
	return text
}
