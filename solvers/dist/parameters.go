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
