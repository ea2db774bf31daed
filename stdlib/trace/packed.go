package trace

import (
	"fmt"
	"math"
	"strconv"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// unpackDuration returns the seconds of a duration that a switch wrote without colons, as 10235 for 1:02:35.
func unpackDuration(digits float64) (seconds float64, ok bool) {
	hours, minutes, seconds := math.Floor(digits/1e4), math.Mod(math.Floor(digits/100), 100), math.Mod(digits, 100)
	return 3600*hours + 60*minutes + seconds, digits >= 0 && digits == math.Floor(digits) && minutes < 60 && seconds < 60
}

// arePacked reports durations without colons. Plain seconds end in 60 to 99 four times
// in ten, so 25 different ones above 100 pass by a chance of a few in a million.
func arePacked(cells []string) bool {
	telling := map[float64]bool{}
	for _, cell := range cells {
		x, err := strconv.ParseFloat(cell, 64)
		_, ok := unpackDuration(x)
		if err != nil || !ok {
			return false
		}
		if x > 100 && math.Mod(x, 10) != 0 { // round numbers may be plain, or in milliseconds
			telling[x] = true
		}
	}
	return len(telling) >= 25
}

func (a *amounts) unpack(cell string, digits float64) (value, low float64, err error) {
	value, ok := unpackDuration(digits)
	if !ok {
		return 0, 0, fmt.Errorf(`%s is no hours, minutes and seconds, as the rows before it are; unit: "s" reads all as seconds`,
			sheet.Quote(cell))
	}
	return value, 0, nil
}
