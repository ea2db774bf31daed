package trace

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestAll(t *testing.T) {
	const long = "time,host,port,in,out\n0,a,e0,1,2\n0,a,e1,3,4\n60,a,e0,5,6\n60,a,e1,7,8\n"
	counters := "time,port,value\n" + lines(40, func(i int) string {
		return fmt.Sprintf("%d,busy,%d\n%[1]d,idle,900000", 60*i, 5e6+900*i+i%2)
	})
	for _, c := range []struct {
		name, file string
		by         Column
		options    Options
		want       string
	}{
		{"columns", "time,a,b\n0,1,2\n60,3,4\n", Column{}, Options{}, "a [1 3] b [2 4]"},
		{"no times", "a,b\n5,2\n3,4\n", Column{}, Options{}, "a [5 3] b [2 4]"},
		{"one name twice", "time,a,a\n0,1,2\n60,3,4\n", Column{}, Options{}, "a [1 3] a (2) [2 4]"},
		{"keys", long, Named("port"), inColumn("in"), "e0 [1 5] e1 [3 7]"},
		{"both directions", long, Named("port"), Options{}, "e0 in [1 5] e0 out [2 6] e1 in [3 7] e1 out [4 8]"},
		{"keys that are found", long, Column{}, inColumn("out"), "e0 [2 6] e1 [4 8]"},
		{"a second key", long, Named("host"), inColumn("in"), "a e0 [1 5] a e1 [3 7]"},
		{"summed", long, Named("host"), Options{Column: Named("in"), Repeated: "sum"}, "a [4 12]"},
		{"counted", "t,user\n0,a\n0.5,b\n1.2,a\n1.3,a\n2.5,b\n2.6,a\n", Named("user"), Options{Dt: 1, Start: "0", Values: "count"},
			"a [1 2] b [1 0]"},
		{"a series called total", "series,t,value\nin,0,1\ntotal,0,2\nin,1,3\ntotal,1,4\n", Named("series"), Options{}, "in [1 3] total [2 4]"},
		{"a unit each", "t,metric,value\n0,a_bps,8\n0,b_bytes,8\n2,a_bps,16\n2,b_bytes,7\n", Named("metric"), Options{},
			"a_bps [2 4] b_bytes [8 7]"},
		{"an empty series", "time,a,b\n0,1,NA\n60,3,NA\n120,2,NA\n", Column{}, Options{}, "a [1 3 2]"},
		{"an idle counter", counters, Named("port"), Options{Dt: 1140}, "busy [17101 17099] idle [0 0]"},
	} {
		all, err := All(t.Context(), write(t, c.file), c.by, c.options)
		var got []string
		for _, one := range all {
			got = append(got, fmt.Sprint(one.Name, " ", one.Series.Values))
		}
		if err != nil || strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, %v", c.name, got, err)
		}
	}
	all, err := All(t.Context(), export("grafana_two_series_rows.csv"), Named("Series"), Options{})
	if err != nil || all[0].Name != "in" || math.Abs(meanRate(all[0].Series)/5955759-1) > 1e-4 {
		t.Errorf("Grafana's series in rows: %v", err)
	}
}

func TestAllWarnsOfAFewAndOfWhatItLeavesOut(t *testing.T) {
	file := "t,port,v\n0,dead,NA\n1,dead,NA\n" + lines(50, func(i int) string { return fmt.Sprintf("0,p%d,1\n1,p%[1]d,NA\n2,p%[1]d,3", i) })
	ctx, heard := listen(t)
	all, err := All(ctx, write(t, file), Named("port"), Options{})
	if err != nil || len(all) != 50 || strings.Count(heard.String(), "\n") != maxWarned+2 {
		t.Fatalf("%d series, %v, warned %s", len(all), err, heard)
	}
	last := strings.Join(all[49].Series.Reading.How, " ")
	if !strings.Contains(heard.String(), `left out 1 of 51 series ("dead")`) || !strings.Contains(last, "see line 152") {
		t.Errorf("warned %s, and the last series says %s", heard, last)
	}
}

func TestSeriesRefusesToMixSeries(t *testing.T) {
	for _, key := range []string{"ifName", "Description"} {
		file := "time," + key + ",bps\n" + lines(9, func(i int) string { return fmt.Sprintf("%d,a,8\n%d,b,80", 300*i, 300*i+2) })
		_, err := Series(WithOptionKeys(t.Context()), write(t, file), Options{AutoDt: true})
		if err == nil || !strings.Contains(err.Error(), `where: {"`+key+`": "a"}`) {
			t.Errorf("%s: %v", key, err)
		}
	}
	check(t, []example{
		{"a change of name", "t,host,bps\n0,a,8\n1,a,16\n2,b,24\n3,b,8\n", Options{}, 1, []float64{1, 2, 3, 1}, ""},
		{"packets", "t,port,bytes\n0,80,1\n0.13,53,2\n0.7,80,4\n1.4,53,8\n2.05,80,1\n", Options{Dt: 1}, 1, []float64{7, 8}, ""},
	})
}

func TestTenThousandColumns(t *testing.T) {
	row := func(first string, cell func(i int) string) string {
		return first + "," + strings.ReplaceAll(lines(10000, cell), "\n", ",") + "\n"
	}
	file := row("time", func(i int) string { return fmt.Sprintf("x%030d", i) })
	for slot := range 3 {
		file += row(fmt.Sprint(60*slot), func(i int) string { return fmt.Sprint(i + slot%2) })
	}
	check(t, []example{{"the last", file, Options{Column: Index(10000)}, 60, []float64{9999, 10000, 9999}, ""}})
}

// BenchmarkAll reads 200 interfaces in both directions from about 20 MB.
func BenchmarkAll(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	var totals [200][2]int
	path := write(b, "time,interface,ifHCInOctets,ifHCOutOctets\n"+lines(380000, func(i int) string {
		total := &totals[i%200]
		total[0], total[1] = total[0]+r.IntN(1e9), total[1]+r.IntN(1e8)
		return fmt.Sprintf("%s,Gi0/%d,%d,%d", polled(i/200, "2006-01-02 15:04:05"), i%200, total[0], total[1])
	}))
	for b.Loop() {
		if all, err := All(b.Context(), path, Named("interface"), Options{}); err != nil || len(all) != 400 {
			b.Fatal(len(all), err)
		}
	}
}
