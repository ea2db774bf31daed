package main

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	goruntime "runtime"
	"runtime/debug"

	"github.com/tscript/tscript/bindings/files"
	"github.com/tscript/tscript/runtime"
)

// openStore makes the next run keep its points in the folder of --store.
func (h *host) openStore(handOver func(sweep, missing int) bool) error {
	build, err := buildIdentity()
	if err != nil {
		return failure{fmt.Errorf("the store cannot tell this build from others: %w", err)}
	}
	h.store, err = files.OpenStore(h.flags.store, files.StoreOptions{
		Build: build, Inputs: h.flags.inputs, Shard: h.flags.shard, Shards: h.flags.shards, HandOver: handOver,
	})
	if err != nil {
		return failure{fmt.Errorf("--store: %w", err)}
	}
	return nil
}

// buildIdentity is the same for two programs only if they compute the same. A
// published module has a checksum, which holds wherever it is compiled. For a build
// from a working copy only the executable itself will do.
func buildIdentity() (string, error) {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Sum != "" {
		return fmt.Sprint(info.Main.Sum, info.GoVersion, goruntime.GOARCH, architectureLevel(info)), nil
	}
	path, err := os.Executable()
	if goruntime.GOOS == "linux" && isFile("/proc/self/exe") { // right even if a new build has taken its place
		path, err = "/proc/self/exe", nil
	}
	if err != nil {
		return "", err
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	sum := sha256.New()
	_, err = io.Copy(sum, f)
	return fmt.Sprintf("%x", sum.Sum(nil)), errors.Join(err, f.Close())
}

// architectureLevel decides whether the compiler fuses multiplications and additions.
func architectureLevel(info *debug.BuildInfo) string {
	for _, setting := range info.Settings {
		if setting.Key == "GOAMD64" {
			return setting.Value
		}
	}
	return ""
}

// endShard says what a shard did. Past an unfinished table, the script's error marks
// how far it could go; a true fault shows again once the table is whole.
func (h *host) endShard(err error) error {
	unfinished := h.store.Unfinished()
	if err != nil && (!unfinished || errors.Is(err, context.Canceled) || errors.Is(err, runtime.ErrLimit)) {
		return err
	}
	tally := h.store.Tally()
	message := fmt.Sprintf("shard %d/%d: points computed %d, found %d, left to other shards %d",
		h.flags.shard, h.flags.shards, tally.Computed, tally.Found, tally.Left)
	var script *runtime.Error
	switch {
	case tally.Sweeps == 0:
		message += "; the script has no study.sweep to share"
	case !unfinished:
		message += "; every point is stored"
	case errors.As(err, &script) && script.Line > 0:
		message += fmt.Sprintf("; without those it got as far as %s", script.Position)
	}
	fmt.Fprintln(h.console.Above(h.console.Stderr), message)
	return nil
}
