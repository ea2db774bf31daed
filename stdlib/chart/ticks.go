package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// tick is a mark on an axis. With a power, it reads text × 10^power.
type tick struct {
	place       float64
	text, power string
	minor       bool
	decade      bool // on an axis of powers of ten, where a text of 1 goes unsaid
}

// plain returns the label as a program would write it.
func (t tick) plain() string {
	if t.power == "" {
		return t.text
	}
	return t.text + "e" + t.power
}

// ticks returns at most about n labelled ticks, in rising order, and any minor
// ones between them.
func (s scale) ticks(n int) []tick {
	n = max(n, 2)
	s = s.inShownUnit()
	var all []tick
	switch {
	case !s.origin.IsZero():
		all = s.dateTicks(n)
	case s.categories != nil:
		for i := 0; i < len(s.categories); i += (len(s.categories) + n - 1) / n {
			all = append(all, tick{place: s.unit(float64(i)), text: display.Clip(display.Line(s.categories[i]), 24)})
		}
	case !s.Log:
		all = s.evenTicks(s.span, n)
	case s.hi-s.lo < 0.9:
		all = s.evenTicks(span{math.Pow(10, s.lo), min(math.Pow(10, s.hi), math.MaxFloat64)}, n)
	default:
		all = s.decadeTicks(n)
	}
	return slices.DeleteFunc(all, func(t tick) bool { return !(t.place > -1e-9 && t.place < 1+1e-9) })
}

// evenTicks steps through the values by 1, 2 or 5 times a power of ten (Heckbert, 1990, "Nice numbers for graph labels").
func (s scale) evenTicks(values span, n int) []tick {
	rough := values.half() / float64(n) * 2
	if !(rough > 1e-307 && finite(rough)) {
		return nil
	}
	power := int(math.Floor(math.Log10(rough)))
	var digit float64
	for _, digit = range []float64{1, 2, 5, 10} {
		if digit*math.Pow10(power) >= rough*(1-1e-9) {
			break
		}
	}
	if digit == 10 {
		digit, power = 1, power+1
	}
	step := digit * math.Pow10(power)
	first := math.Ceil(values.lo/step - 1e-9)
	last := math.Floor(values.hi/step + 1e-9)
	if last <= first && n < 8 { // one label gives no scale
		return s.evenTicks(values, n+1)
	}
	size := max(math.Abs(values.lo), math.Abs(values.hi))
	var all []tick
	for k := 0.0; k <= min(last-first, 100); k++ {
		v := (first + k) * step
		t := tick{place: s.place(v), text: strconv.FormatFloat(v+0, 'f', max(0, -power), 64)}
		if size >= 1e7 || size < 1e-3 {
			t.text, t.power = scientific(v, power)
		}
		all = append(all, t)
	}
	return all
}

// scientific splits v, a multiple of 10^last, into a mantissa and a power.
func scientific(v float64, last int) (text, power string) {
	if v == 0 {
		return "0", ""
	}
	digits := int(math.Floor(math.Log10(math.Abs(v))+1e-12)) - last
	text, power, _ = strings.Cut(strconv.FormatFloat(v, 'e', max(digits, 0), 64), "e")
	if strings.Contains(text, ".") {
		text = strings.TrimRight(strings.TrimRight(text, "0"), ".")
	}
	exponent, _ := strconv.Atoi(power)
	return text, strconv.Itoa(exponent)
}

// decadeTicks labels powers of ten, and on a short axis 2 and 5 times them.
func (s scale) decadeTicks(n int) []tick {
	decades := math.Floor(s.hi) - math.Ceil(s.lo) + 1
	stride := max(1, int(math.Ceil((s.hi-s.lo)/float64(n+1))))
	if stride > 3 {
		stride = (stride + 4) / 5 * 5
	}
	fine := decades < 2 || s.hi-s.lo < 2.3 && 3*(s.hi-s.lo) <= float64(n+1)
	decimal := s.lo > -4 && s.hi < 5 || fine && s.lo > -4 && s.hi < 7
	var all []tick
	for power := int(math.Floor(s.lo)); power <= int(math.Ceil(s.hi)); power++ {
		for digit := 1; digit <= 9; digit++ {
			t := tick{place: s.unit(float64(power) + math.Log10(float64(digit))), decade: true}
			switch {
			case digit == 1 && power%stride == 0, fine && (digit == 2 || digit == 5):
				t.text, t.power = strconv.Itoa(digit), strconv.Itoa(power)
				if decimal {
					t.text = strconv.FormatFloat(float64(digit)*math.Pow10(power), 'f', max(0, -power), 64)
					t.power = ""
				}
			case stride == 1 || digit == 1 && stride <= 5:
				t.minor = true
			default:
				continue
			}
			all = append(all, t)
		}
	}
	return all
}
