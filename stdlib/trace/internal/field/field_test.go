package field

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"
)

func TestFloatAgreesWithStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	texts := []string{"9007199254740993", "900719925474099.25", "4503599627370496.5", "4503599627370497.5", "9999999999999999999", "-0",
		".5", "5.", "1e400",
		"0.0000000000000000000", "0.0000000000000000007", "99999999999999999999", "0e-19", "1.5E3"}
	for range 100000 {
		texts = append(texts, fmt.Sprintf("%de%d", r.Uint64()>>r.IntN(20), r.IntN(25)-22))
		texts = append(texts, fmt.Sprintf("%d.%d", r.Uint64()>>r.IntN(64), r.Uint64()>>r.IntN(64)))
	}
	for _, text := range texts {
		want, _ := strconv.ParseFloat(text, 64)
		if d, end := Scan([]byte(text), 0); end != len(text) || d.Float([]byte(text)) != want {
			t.Fatalf("%s reads as %v, up to %d", text, d.Float([]byte(text)), end)
		}
	}
}

func TestPlain(t *testing.T) {
	for figure, want := range map[string][2]string{ // with a decimal point, and a comma
		"1,234": {"1234", "1.234"}, "1,234.5": {"1234.5", ""}, "-1.234.567,5": {"", "-1234567.5"}, "0,123": {"", "0.123"},
		"1 234": {"1234", "1234"}, "1'234.5": {"1234.5", ""}, "12,34": {"", "12.34"}, "1,5e3": {"", "1.5e3"},
		"1234,567": {"", "1234.567"}, "10.0.0.1": {}, "1-2": {}, "1,234 567": {}, "": {}, ",": {},
	} {
		for i, mark := range []byte(".,") {
			if got, ok := Plain(figure, mark); ok != (want[i] != "") || ok && string(got) != want[i] {
				t.Errorf("%q with %c: %q, %v", figure, mark, got, ok)
			}
		}
	}
}

func TestStampsInTheLayoutsOfPackageTime(t *testing.T) {
	want := time.Date(2024, 1, 31, 0, 5, 9, 0, time.UTC)
	for _, layout := range []string{
		time.RFC3339, time.RFC1123Z, time.RFC850, time.UnixDate, time.RubyDate, "2006-01-02 15:04:05 -0700 MST",
		"20060102T150405-07", "January 2, 2006 at 3:04:05 PM MST", "02/Jan/2006:15:04:05 -0700", "2.1.2006, 15:04:05,000 GMT-07:00",
	} {
		text := want.In(time.FixedZone("PST", -8*3600)).Format(layout)
		s, ok := ParseStamp(text)
		if !ok {
			t.Errorf("%q is refused", text)
			continue
		}
		if day, _ := s.Midnight(s.Orders[0]); !day.Add(s.Clock - s.Offset).Equal(want) {
			t.Errorf("%q reads as %+v", text, s)
		}
	}
	for _, text := range []string{"2024-02-30", "10:61", "13:00 PM", "10.0.0.1", "1.5", "00:1b:44:11:3a:b7", "10.0.0.1:80",
		"2024-01-01 25:00", "March"} {
		if s, ok := ParseStamp(text); ok {
			t.Errorf("%q reads as %+v", text, s)
		}
	}
}
