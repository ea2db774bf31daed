package trace

// falseJump is how many times the highest other rate a jump must be to be false.
const falseJump = 10

// glitch is a run of readings, from first up to end, after which a counter goes
// on from where it was. The interval that starts at jump is the one that rises.
type glitch struct{ first, end, jump int }

// dropFalseReadings leaves out the zeros of failed polls, and single wild
// readings. Taken as a reset, each would put the whole total into one slot.
func (r *reading) dropFalseReadings() {
	glitches := findGlitches(r.values)
	if len(glitches) == 0 {
		return
	}
	rate := func(i int) float64 { return (r.values[i+1] - r.values[i]) / float64(r.times[i+1]-r.times[i]) }
	isJump, peak := map[int]bool{}, 0.0
	for _, g := range glitches {
		isJump[g.jump] = true
	}
	for i := range len(r.values) - 1 {
		if !isJump[i] {
			peak = max(peak, rate(i))
		}
	}
	isFalse, line := map[int]bool{}, 0
	for _, g := range glitches {
		// A counter that was really reset, or has wrapped, rises at a usual rate.
		for i := g.first; i < g.end && peak > 0 && rate(g.jump) > falseJump*peak; i++ {
			if isFalse[i] = true; line == 0 {
				line = r.line(i)
			}
		}
	}
	if line == 0 {
		return
	}
	var kept []int
	for i := range r.values {
		if !isFalse[i] {
			kept = append(kept, i)
		}
	}
	r.warn("left out %s after which the counter goes on from where it was, as after a failed poll, first at line %d", count(len(isFalse), "reading"), line)
	r.keep(kept)
}

func findGlitches(v []float64) []glitch {
	var found []glitch
	for i := 1; i < len(v); i++ {
		if v[i] >= v[i-1] {
			continue
		}
		end := i + 1
		for end < len(v) && v[end] == v[i] {
			end++
		}
		switch {
		case end < len(v) && v[end] >= v[i-1]:
			found = append(found, glitch{i, end, end - 1})
		case i > 1 && v[i] >= v[i-2]:
			found = append(found, glitch{i - 1, i, i - 2})
		}
	}
	return found
}
