package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// errAbsent marks a peer that this machine does not have.
var errAbsent = errors.New("absent")

func absent(what string) error { return fmt.Errorf("%s is %w", what, errAbsent) }

// peer is a program to compare with. It may read the row's input file.
type peer struct {
	name    string
	seconds func(ctx context.Context, b *bench, file string) (float64, error)
}

// inC is a peer that prints its own CPU seconds.
func inC(name, program, argument string, libraries ...string) peer {
	return peer{name, func(ctx context.Context, b *bench, _ string) (float64, error) {
		binary, err := b.compile(ctx, program, libraries...)
		if err != nil {
			return 0, err
		}
		return lastNumber(execute(ctx, nil, binary, argument))
	}}
}

func fftw(log2 int) peer {
	return inC(fmt.Sprintf("C with FFTW, 2^%d", log2), "fgn_fftw", strconv.Itoa(log2), "fftw3")
}

func (b *bench) source(name string) (string, error) {
	path := filepath.Join(b.peers, name)
	if _, err := os.Stat(path); err != nil {
		return "", absent(path)
	}
	return path, nil
}

func (b *bench) compile(ctx context.Context, program string, libraries ...string) (string, error) {
	binary := b.executable(program)
	if _, err := os.Stat(binary); err == nil {
		return binary, nil
	}
	source, err := b.source(program + ".c")
	if err != nil {
		return "", err
	}
	if _, err := exec.LookPath("cc"); err != nil {
		return "", absent("cc")
	}
	args := []string{"-O3", "-march=native", source, "-o", binary}
	for _, library := range libraries {
		if _, err := execute(ctx, nil, "cc", "-E", "-include", library+".h", "-x", "c", os.DevNull); err != nil {
			return "", absent(library + ".h")
		}
		args = append(args, "-l"+library)
	}
	_, err = execute(ctx, nil, "cc", append(args, "-lm")...)
	return binary, err
}

// python runs the first interpreter that has a module. The system's packages may
// be hidden from the one on the path.
func python(ctx context.Context, module string, args ...string) (usage, error) {
	for _, program := range []string{"python3", "/usr/bin/python3"} {
		if _, err := execute(ctx, nil, program, "-c", "import "+module); err == nil {
			return execute(ctx, nil, program, args...)
		}
	}
	return usage{}, absent("Python with " + module)
}

func simpy(customers int) peer {
	return peer{"SimPy, M/M/1", func(ctx context.Context, b *bench, _ string) (float64, error) {
		source, err := b.source("mm1_simpy.py")
		if err != nil {
			return 0, err
		}
		return lastNumber(python(ctx, "simpy", source, strconv.Itoa(customers)))
	}}
}

// loadtxt times the call alone, as the other peers time their work.
func loadtxt() peer {
	const script = `import sys, time, numpy
def once():
    start = time.process_time()
    numpy.loadtxt(sys.argv[1])
    return time.process_time() - start
print(sorted(once() for _ in range(3))[1])`
	return peer{"numpy.loadtxt", func(ctx context.Context, _ *bench, file string) (float64, error) {
		return lastNumber(python(ctx, "numpy", "-c", script, file))
	}}
}

// capinfos cannot time itself, so its whole process is timed, as tscript's is.
func capinfos() peer {
	return peer{"capinfos", func(ctx context.Context, b *bench, file string) (float64, error) {
		if _, err := exec.LookPath("capinfos"); err != nil {
			return 0, absent("capinfos")
		}
		u, err := b.repeat(func() (usage, error) { return execute(ctx, nil, "capinfos", "-c", "-d", "-a", "-e", file) })
		return u.seconds, err
	}}
}

func lastNumber(u usage, err error) (float64, error) {
	if err != nil {
		return 0, err
	}
	seconds, err := strconv.ParseFloat(u.output[strings.LastIndex(u.output, "\n")+1:], 64)
	if err != nil || !(seconds > 0) {
		return 0, fmt.Errorf("the peer's last line is not its seconds:\n%s", u.output)
	}
	return seconds, nil
}
