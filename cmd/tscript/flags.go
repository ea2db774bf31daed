package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/units"
)

// flags are shared by all commands, so that they may stand anywhere.
type flags struct {
	set     []string
	seed    uint64
	out     string
	workers int
	json    bool
	store   string
	share   string

	timeout              time.Duration
	maxMemory, maxSource string
	maxNesting           int

	inputs        map[string]any
	limits        runtime.Limits
	shard, shards int
}

func (f *flags) register(set *pflag.FlagSet) {
	set.SortFlags = false
	set.StringArrayVar(&f.set, "set", nil, "give a study's parameter as `name=value`; may be repeated")
	set.Uint64Var(&f.seed, "seed", 1, "the `number` that fixes every random draw")
	set.StringVar(&f.out, "out", ".", "the `folder` for figures, tables and reports")
	set.IntVar(&f.workers, "workers", 0, "use at most this `number` of cores (default all)")
	set.BoolVar(&f.json, "json", false, "print the result as JSON, and send print to standard error")
	set.StringVar(&f.store, "store", "", "keep each finished point of a sweep in this `folder`, and resume from it")
	set.StringVar(&f.share, "shard", "", "compute only share `i/n` of the points into --store, for i from 1 to n")
	set.DurationVar(&f.timeout, "timeout", 0, "stop a script after this `time`, such as 90s or 2h (default never)")
	set.StringVar(&f.maxMemory, "max-memory", "8GiB", "the `size` that a script's values may reach; 0 for no limit")
	set.StringVar(&f.maxSource, "max-source", "8MiB", "the `size` of the largest script with its imports")
	set.IntVar(&f.maxNesting, "max-nesting", 500, "the `depth` to which brackets may nest")
}

func (f *flags) validate() error {
	f.inputs = map[string]any{}
	for _, setting := range f.set {
		name, value, ok := strings.Cut(setting, "=")
		if !ok || name == "" {
			return fmt.Errorf("--set %s: it must be name=value", setting)
		}
		f.inputs[name] = value
	}
	if f.workers < 0 || f.timeout < 0 || f.maxNesting < 1 {
		return fmt.Errorf("--workers and --timeout cannot be negative, and --max-nesting must be positive")
	}
	if err := f.readShard(); err != nil {
		return err
	}
	memory, err := sizeFlag("max-memory", f.maxMemory, 1<<55)
	if err != nil {
		return err
	}
	source, err := sizeFlag("max-source", f.maxSource, math.MaxInt32/2)
	if err != nil {
		return err
	}
	f.limits = runtime.Limits{Source: int(source), Nesting: f.maxNesting, Memory: memory, Time: f.timeout}
	if f.timeout == 0 {
		f.limits.Time = -1
	}
	return nil
}

// refuseEmpty catches an unset shell variable, which must not pass for no flag.
func refuseEmpty(set *pflag.FlagSet, names ...string) error {
	for _, name := range names {
		if set.Changed(name) && set.Lookup(name).Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	return nil
}

func (f *flags) readShard() error {
	if f.share == "" {
		return nil
	}
	i, n, _ := strings.Cut(f.share, "/")
	var errI, errN error
	f.shard, errI = strconv.Atoi(i)
	f.shards, errN = strconv.Atoi(n)
	switch {
	case errI != nil || errN != nil || f.shard < 1 || f.shard > f.shards:
		return fmt.Errorf("--shard is %s; it must be i/n with i from 1 to n, as in 1/4", f.share)
	case f.store == "":
		return errors.New("--shard needs --store, the folder in which the shards' points meet")
	}
	return nil
}

// sizeFlag reads a size in bytes, for which 0 means the most.
func sizeFlag(name, text string, most int64) (int64, error) {
	bytes, err := units.Size(text)
	switch {
	case err != nil:
		return 0, fmt.Errorf("--%s: %w", name, err)
	case bytes < 0:
		return 0, fmt.Errorf("--%s cannot be negative", name)
	case bytes == 0 || bytes > float64(most):
		return most, nil
	}
	return int64(math.Ceil(bytes)), nil
}
