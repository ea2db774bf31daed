package bind

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/units"
)

// What a parameter measures, for its Unit. Text is read into bytes and seconds.
// A parameter that states no Unit has the one that its name usually has.
const (
	Bandwidth   = "a rate such as \"100 Mbit/s\""
	Frequency   = "a count per time such as \"30/s\""
	Rate        = "a rate such as \"100 Mbit/s\" or \"30/s\""
	Size        = "a size such as \"64 KiB\""
	Time        = "a time such as \"20 ms\""
	SizeOrTime  = "a size such as \"64 KiB\" or a time such as \"20 ms\"" // see IsTime
	Share       = "a plain number or a share such as \"0.1%\""
	AnyQuantity = "a number or a quantity such as \"20 ms\""
)

// readers holds the ways in which each unit may be written.
var readers = map[string][]func(string) (float64, error){
	Bandwidth:   {units.Rate},
	Frequency:   {readFrequency},
	Rate:        {readFrequency, units.Rate},
	Size:        {units.Size},
	Time:        {units.Time},
	SizeOrTime:  {units.Size, units.Time},
	Share:       {readPercent},
	AnyQuantity: {readPercent, readFrequency, units.Time, units.Size, units.Rate},
}

// usualNames lists the names that go with each unit. A name also matches by its
// last word, so that "time" covers service_time.
var usualNames = []struct{ unit, names string }{
	{Frequency, "arrival_rate arrival_rates request_rate cutoff frequency"},
	{Bandwidth, "capacity capacities speed burst_rate"},
	{Rate, "rate rates peak"},
	{Size, "buffer buffers burst"},
	{Time, "time times dt t duration period window interval horizon step frame patience think holding handling " +
		"delay wait warmup memory mean_on mean_off answer_within longer_than"},
	{Share, "overflow loss blocking probability probabilities p confidence precision level availability occupancy shrinkage " +
		"load loads carried servers users widths weights hurst shape shapes alpha beta scv peakedness factor ratio"},
}

// unitOf returns what a parameter measures.
func unitOf(p runtime.Param) string {
	switch {
	case p.Unit != "":
		return p.Unit
	case p.Range == Probability, p.Range == OpenUnit, p.Kind == runtime.Integer:
		return Share
	case p.Name == "level": // of a queue or a rate, unlike service_level
		return AnyQuantity
	}
	lastWord := p.Name[strings.LastIndex(p.Name, "_")+1:]
	for _, usual := range usualNames {
		names := strings.Fields(usual.names)
		if slices.Contains(names, p.Name) || slices.Contains(names, lastWord) {
			return usual.unit
		}
	}
	return AnyQuantity
}

// Quantity reads text such as "20 ms" for a parameter, of which the Name or the
// Unit is enough. A unit of the wrong kind is an error, and so is a missing one.
func Quantity(p runtime.Param, text string) (float64, error) {
	unit := unitOf(p)
	text = strings.TrimSpace(text)
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		return 0, fmt.Errorf("%q is text without a unit; it must be a number, without the quotes", text)
	}
	for _, read := range readers[unit] {
		x, err := read(text)
		if err == nil {
			return x, nil
		}
		if errors.Is(err, units.ErrAmbiguous) {
			return 0, err
		}
	}
	if strings.Contains(text, ",") {
		return 0, fmt.Errorf("%q has a comma; write decimals with a point, and thousands with no mark", text)
	}
	return 0, fmt.Errorf("%q is not %s", text, unit)
}

// IsTime reports whether a number of the unit SizeOrTime was given as a time. The
// index picks one of Numbers, and is 0 for a Number.
func IsTime(c *runtime.Call, name string, index int) bool {
	_, err := units.Time(c.Written(name, index))
	return err == nil
}

var (
	errOtherUnit = errors.New("another unit")

	percentPattern   = regexp.MustCompile(`^([-+]?[0-9.]+)(?:[eE]([-+]?[0-9]{1,3}))?\s*%$`)
	frequencyPattern = regexp.MustCompile(`^([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?)\s*(.*)$`)
	perTimePattern   = regexp.MustCompile(`^(?:calls?|requests?|req|jobs?|arrivals?|events?)?\s*(?:/|per )\s*(\S+)$`)
)

// readPercent moves the decimal point, so that "0.7%" is exactly the float 0.007,
// which 0.7/100 is not.
func readPercent(text string) (float64, error) {
	match := percentPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, errOtherUnit
	}
	exponent, _ := strconv.Atoi(match[2]) // 0 if there is none
	return strconv.ParseFloat(match[1]+"e"+strconv.Itoa(exponent-2), 64)
}

// readFrequency reads "30/s", "120 calls per hour" or "5 kpps" into a count per second.
func readFrequency(text string) (float64, error) {
	match := frequencyPattern.FindStringSubmatch(text)
	if match == nil {
		return 0, errOtherUnit
	}
	count, err := strconv.ParseFloat(match[1], 64)
	if err != nil {
		return 0, err
	}
	unit, err := units.Lookup(perTimePattern.ReplaceAllString(match[2], "packets/$1"))
	if err != nil || unit.Kind != units.PacketsPerSecond || math.IsInf(unit.ToBase(count), 0) {
		return 0, errOtherUnit
	}
	return unit.ToBase(count), nil
}
