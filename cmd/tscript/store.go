package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/tscript/tscript/cmd/tscript/internal/console"
	"github.com/tscript/tscript/stdlib/store"
)

func (h *host) storeCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "store DIR",
		Short:   "Print the sweeps in a store as tables, whichever release wrote them",
		Example: "  tscript store points\n  tscript store --json points",
		Args:    exactlyOne("the store's folder"),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, stop := console.Interruptible(cmd.Context())
			defer stop()
			if err := h.showStore(ctx, args[0]); err != nil {
				return failure{err}
			}
			return nil
		},
	}
}

func (h *host) showStore(ctx context.Context, dir string) error {
	sweeps, err := store.Read(ctx, dir, h.console.Progress)
	h.console.Clear()
	if err != nil {
		return err
	}
	if len(sweeps) == 0 {
		fmt.Fprintln(h.console.Stderr, "The store holds no points.")
	}
	var readable []store.Sweep
	for _, sweep := range sweeps {
		for _, fault := range sweep.Faults {
			fmt.Fprintf(h.console.Stderr, "warning: left out %v\n", fault)
		}
		if len(sweep.Indexes) > 0 {
			readable = append(readable, sweep)
		}
	}
	if h.flags.json {
		return h.printSweepsAsJSON(ctx, readable)
	}
	for i, sweep := range readable {
		if i > 0 {
			fmt.Fprintln(h.stdout)
		}
		if _, err := fmt.Fprintf(h.stdout, "%s\n%s\n", sweepHeading(sweep), sweep.Table.Format(sweep.Table.Len())); err != nil {
			return err
		}
	}
	return nil
}

func sweepHeading(sweep store.Sweep) string {
	points := len(sweep.Indexes)
	heading := fmt.Sprintf("Sweep %.8s: %d point", sweep.Key, points)
	if points > 1 {
		heading += "s"
	}
	least := sweep.Indexes[points-1] + 1
	if least > points {
		heading += fmt.Sprintf(" of at least %d", least)
	}
	if sweep.Run != "" {
		heading += " from " + sweep.Run
	}
	heading += ", by tscript " + sweep.Version
	if strings.ContainsFunc(heading, unicode.IsControl) { // from a value of --set
		return strconv.Quote(heading)
	}
	return heading
}

func (h *host) printSweepsAsJSON(ctx context.Context, sweeps []store.Sweep) error {
	type entry struct {
		Sweep   store.Digest    `json:"sweep"`
		Version string          `json:"tscript"`
		Run     string          `json:"run"`
		Indexes []int           `json:"indexes"`
		Rows    json.RawMessage `json:"rows"`
	}
	entries := make([]entry, len(sweeps))
	for i, sweep := range sweeps {
		var rows bytes.Buffer
		if err := sweep.Table.WriteJSON(ctx, &rows); err != nil {
			return err
		}
		entries[i] = entry{sweep.Key, sweep.Version, sweep.Run, sweep.Indexes, rows.Bytes()}
	}
	return json.NewEncoder(h.stdout).Encode(entries)
}
