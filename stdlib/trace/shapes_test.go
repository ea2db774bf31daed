package trace

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/solvers/job"
)

// randomTable writes columns with names that the readers know, over cells that may or may not suit them.
func randomTable(r *rand.Rand) string {
	names := strings.Split("time,date,start,end,end_time,duration,interval,hour,year,month,day,port,metric,uniqueid,unit,bytes,value,bps,"+
		"ifInOctets,rx_bytes,util %,calls per hour,AHT,itemid,clock,_time,_value,IFACE,rxkB/s,Timestamp,Average,x (volume)(RAW),,#", ",")
	step := []time.Duration{time.Second, 5 * time.Minute, time.Hour, 24 * time.Hour}[r.IntN(4)]
	keys := 1 + r.IntN(2)
	at := func(i int) time.Time {
		return time.Date(2024, 10, 26, 23, 50, 0, 0, time.UTC).Add(time.Duration(i/keys) * step)
	}
	makers := []func(i int) any{
		func(i int) any { return at(i).Unix() }, func(i int) any { return at(i + 3).Unix() }, func(i int) any { return i },
		func(i int) any { return 4e9 + i/3*1000 }, func(int) any { return r.IntN(100) }, func(int) any { return -r.Float64() },
		func(i int) any { return string(rune('a' + i%keys)) }, func(int) any { return 7 }, func(int) any { return "" },
		func(int) any { return "kB" }, func(i int) any { return fmt.Sprint(i%7, " Mb/s") }, func(i int) any { return fmt.Sprint(i, "%") },
	}
	for _, layout := range []string{time.DateTime, time.DateOnly, time.TimeOnly, "060102", "20060102", "1504", "1/2/2006", "15:04-15:04"} {
		makers = append(makers, func(i int) any { return at(i).Format(layout) })
	}
	var header []string
	var columns []func(int) any
	for range 1 + r.IntN(5) {
		header, columns = append(header, names[r.IntN(len(names))]), append(columns, makers[r.IntN(len(makers))])
	}
	if r.IntN(2) == 0 {
		header[0], columns[0] = "time", makers[[]int{0, 12}[r.IntN(2)]]
	}
	odd := []string{"", "NA", "0", "1e300", "-5", "Total", "1970-01-01 00:00:00", "18446744073709551615", "x,y"}
	faults, i := r.IntN(3)*r.IntN(4), 0
	return strings.Repeat(strings.Join(header, ",")+"\n", min(r.IntN(8), 1)) + lines(1+r.IntN(1+r.IntN(60)), func(int) string {
		i += []int{1, 1, 1, 1, 0, 2, 15, -3}[r.IntN(4+min(faults, 4))]
		var cells []string
		for _, cell := range columns {
			cells = append(cells, fmt.Sprint(cell(max(i, 0))))
			if r.IntN(100) < faults {
				cells[len(cells)-1] = odd[r.IntN(len(odd))]
			}
		}
		return strings.Join(cells, ",")
	})
}

func oneAmong[T any](r *rand.Rand, choices ...T) (choice T) {
	if r.IntN(3) > 0 {
		return choice
	}
	return choices[r.IntN(len(choices))]
}

// FuzzShapes reaches the choices that mutated bytes seldom do: a result must be sound, and an error must advise only options of its reader.
func FuzzShapes(f *testing.F) {
	for seed := range uint64(160) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		r := rand.New(rand.NewPCG(seed, 1))
		file, ctx := randomTable(r), job.With(WithOptionKeys(t.Context()), limitedTo(t, 1e6))
		common := Options{
			Column: oneAmong(r, Index(1), Index(2)), Zone: oneAmong(r, "Europe/Paris"), Unit: oneAmong(r, "", "", "B", "none"),
			Missing: oneAmong(r, "drop", "zero"), DateOrder: oneAmong(r, "mdy"),
		}
		fresh := func(o Options) Options {
			o.Stdin = strings.NewReader(file)
			return o
		}
		o := common
		o.Dt, o.AutoDt, o.Speed = oneAmong(r, 1.0, 300, 700), r.IntN(2) == 0, oneAmong(r, 0, 1e6)
		o.Values, o.Repeated = oneAmong(r, "rate", "counter", "count", "gap"), oneAmong(r, "", "sum")
		o.DurationColumn = oneAmong(r, Column{}, Index(2))
		s, err := Series(ctx, "-", fresh(o))
		if err == nil && (s.Validate() != nil || len(s.Reading.How) == 0) {
			t.Errorf("%q gives the series %v", file, s)
		}
		all, _ := All(ctx, "-", oneAmong(r, Index(1)), fresh(o))
		if slices.ContainsFunc(all, func(one Labelled) bool { return one.Series.Validate() != nil || one.Name == "" }) {
			t.Errorf("%q gives the series %v", file, all)
		}
		_, errEvents := Events(ctx, "-", fresh(common))
		_, errCalls := Calls(ctx, "-", CallOptions{Options: fresh(common), EndColumn: oneAmong(r, Column{}, Index(1))})
		_, errTable := Table(ctx, "-", TableOptions{Header: r.IntN(4) == 0, Stdin: strings.NewReader(file)})
		for foreign, err := range map[string]error{
			"dt:|repeated:|speed|counter_bits|duration_column":             errEvents,
			"dt:|repeated:|speed|counter_bits|duration_column|values:":     errCalls,
			"dt:|values:|unit:|time_unit|time_column|give column|missing:": errTable,
		} {
			for option := range strings.SplitSeq(foreign, "|") {
				if err != nil && strings.Contains(err.Error(), option) {
					t.Errorf("%q: %v", file, err)
				}
			}
		}
	})
}
