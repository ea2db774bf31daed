package main

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

const (
	ratioHeader  = "| Work | tscript | Peer | Peer's time | Ratio | Target | Met |\n|---|--:|---|--:|--:|---|---|"
	growthHeader = "| Work | Time at ten times the size | Growth | Peak memory | Growth |\n|---|--:|--:|--:|--:|"
)

// ratioLine measures a row and then its peer.
func (b *bench) ratioLine(ctx context.Context, r row) (string, error) {
	ours, err := b.measure(ctx, r, r.n)
	if err != nil {
		return "", err
	}
	if r.peer.seconds == nil {
		return cells(r.name, duration(ours.seconds), "", "", "", "≤ "+duration(r.target), verdict(ours.seconds <= r.target)), nil
	}
	theirs, err := r.peer.seconds(ctx, b, b.inputFile())
	if errors.Is(err, errAbsent) {
		return cells(r.name, duration(ours.seconds), r.peer.name, "skipped: "+err.Error(), "", "", ""), nil
	}
	return compare(r, ours, theirs), err
}

func compare(r row, ours usage, theirs float64) string {
	took, ratio := duration(ours.seconds), ours.seconds/theirs
	if r.peerItems > 0 {
		our, their := float64(r.n)/ours.seconds, float64(r.peerItems)/theirs
		return cells(r.name, rate(our), r.peer.name, rate(their), fmt.Sprintf("%.3g", our/their),
			fmt.Sprintf("rate ≥ %.3g", r.target), verdict(our/their >= r.target))
	}
	target, met := fmt.Sprintf("≤ %.1f", r.target), ratio <= r.target
	if r.maxBytes > 0 && ours.bytes > 0 {
		took, target, met = took+", "+megabytes(ours.bytes), target+", "+megabytes(r.maxBytes), met && ours.bytes <= r.maxBytes
	}
	return cells(r.name, took, r.peer.name, duration(theirs), fmt.Sprintf("%.2f", ratio), target, verdict(met))
}

// growthLine measures a row at its size and at ten times that.
func (b *bench) growthLine(ctx context.Context, r row) (string, error) {
	small, err := b.measure(ctx, r, r.n)
	if err != nil {
		return "", err
	}
	large, err := b.measure(ctx, r, 10*r.n)
	if err != nil {
		return "", err
	}
	memory, growth := "unknown", ""
	if small.bytes > 0 {
		memory, growth = megabytes(large.bytes), fmt.Sprintf("%.1f", large.bytes/small.bytes)
	}
	return cells(r.name, duration(large.seconds), fmt.Sprintf("%.1f", large.seconds/small.seconds), memory, growth), nil
}

func cells(texts ...string) string { return "| " + strings.Join(texts, " | ") + " |" }

func verdict(met bool) string {
	if met {
		return "yes"
	}
	return "**no**"
}

func duration(seconds float64) string {
	switch {
	case seconds >= 1:
		return fmt.Sprintf("%.2f s", seconds)
	case seconds >= 1e-4:
		return fmt.Sprintf("%.0f ms", 1e3*seconds)
	}
	return fmt.Sprintf("%.0f ns", 1e9*seconds)
}

func rate(perSecond float64) string { return fmt.Sprintf("%.3g million/s", perSecond/1e6) }

func megabytes(bytes float64) string { return fmt.Sprintf("%.0f MB", bytes/1e6) }
