package link

import "github.com/tscript/tscript/solvers/traffic"

// asOnOff returns s as a number of identical on-off sources, if an int can count them.
func asOnOff(s traffic.Source) (traffic.OnOff, int, bool) {
	o, _, ok := traffic.AsOnOff(s)
	return o, o.Sources(), ok && o.Sources() <= maxAdmitted
}
