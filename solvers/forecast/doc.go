// Package forecast tells what capacity a future period will need, and when a
// link will be full.
//
// A replay gives what the measured period needed. The next one needs more about
// half the time, so [Need] adds a margin from the scatter between blocks of the
// measurement. Where that spans weeks it also follows the weekly profile and the
// trend. [Headroom] asks the opposite question of a given capacity.
//
// The form of the margin is that of a prediction interval on the logarithm of the
// need. Its two constants, typicalScatter and the degrees of freedom, were set on
// real traces; docs/forecasts.md gives the errors on those and on others.
package forecast
