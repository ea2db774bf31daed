// Package extremes tests every declared function with extreme input. It holds
// only tests.
//
// The cases come from the declarations: each Example is varied one argument at
// a time, over the ends of the parameter's range or over awkward lists, laws and
// models, and what a constructor returns is put through its methods. So a new
// function is covered as soon as it is declared.
//
// A case that outlasts its processor time is cancelled. It must then stop, but has
// not passed: it is listed as unjudged, and the test fails if there are many.
//
// By default a seeded sample runs. This runs all the cases whose code matches a
// pattern, and also reports work that is slow to notice a cancellation:
//
//	go test ./bindings/extremes -timeout 0 -all 'link\.'
package extremes
