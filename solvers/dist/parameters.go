package dist

// Parameter is a named number that describes a law.
type Parameter struct {
	Name  string
	Value float64
}

// Parameters returns the scalar parameters of d by their script names, other
// than its mean and variance.
func Parameters(d Dist) []Parameter {
	if p, ok := d.(interface{ parameters() []Parameter }); ok {
		return p.parameters()
	}
	return nil
}

// FreeParameters counts the numbers that fix d within its family, as criteria
// such as AIC need. A law states it with a method FreeParameters() int. One
// without that method counts as given in full, with none.
func FreeParameters(d Dist) int {
	if p, ok := d.(interface{ FreeParameters() int }); ok {
		return p.FreeParameters()
	}
	return 0
}
