package machine

import (
	"fmt"
	"math/rand/v2"

	"github.com/d5/tengo/v2"
)

// Random derives the seeds of a run's random calls from the run's seed and their
// order. It is a plain value, so a copy can rewind it.
type Random struct {
	key, calls uint64
	state      rand.PCG // behind the module rand
}

// NewRandom returns the start of a run with the given seed.
func NewRandom(seed uint64) Random {
	key := mix(seed + golden)
	return Random{key: key, state: *rand.NewPCG(key, mix(key))}
}

// Next returns the seed of the next random call.
func (r *Random) Next() uint64 {
	r.calls++
	return mix(r.key + r.calls*golden)
}

const golden = 0x9e3779b97f4a7c15

// mix is the output function of Steele, Lea and Flood's SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// generator is the state behind the object that rand.rand(seed) returns.
type generator struct {
	tengo.ObjectImpl
	state rand.PCG
}

func (*generator) TypeName() string { return "generator" }
func (*generator) String() string   { return "<generator>" }

// randModule has the functions of Tengo's rand, which draws from the process's
// global generator, and draws from the run's.
func randModule() map[string]tengo.Object {
	module := randFunctions(func(t *Thread) (*rand.PCG, error) { return &t.Random.state, nil })
	module["rand"] = NewBuiltin("rand.rand", 1, 1, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
		seed, err := wholeArgument("seed", args[0])
		g := &generator{state: NewRandom(uint64(seed)).state}
		object := randFunctions(func(t *Thread) (*rand.PCG, error) { return &g.state, t.mayChange(g) })
		object["state"] = g // lets Reachable find it
		result := &tengo.ImmutableMap{Value: object}
		if err != nil {
			return nil, err
		}
		return t.Keep(result)
	})
	return module
}

func wholeArgument(name string, o tengo.Object) (int64, error) {
	i, ok := Whole(o)
	if !ok {
		return 0, fmt.Errorf("%s is %s; it must be a whole number", name, Describe(o))
	}
	return i, nil
}

func randFunctions(state func(*Thread) (*rand.PCG, error)) map[string]tengo.Object {
	all := map[string]tengo.Object{}
	add := func(name string, n int, draw func(t *Thread, s *rand.PCG, args []tengo.Object) (tengo.Object, error)) {
		all[name] = NewBuiltin("rand."+name, n, n, func(t *Thread, args []tengo.Object) (tengo.Object, error) {
			s, err := state(t)
			if err != nil {
				return nil, err
			}
			return draw(t, s, args)
		})
	}
	for name, draw := range map[string]func(*rand.Rand) float64{
		"float": (*rand.Rand).Float64, "exp_float": (*rand.Rand).ExpFloat64, "norm_float": (*rand.Rand).NormFloat64,
	} {
		add(name, 0, func(_ *Thread, s *rand.PCG, _ []tengo.Object) (tengo.Object, error) {
			return &tengo.Float{Value: draw(rand.New(s))}, nil
		})
	}
	add("int", 0, func(_ *Thread, s *rand.PCG, _ []tengo.Object) (tengo.Object, error) {
		return &tengo.Int{Value: rand.New(s).Int64()}, nil
	})
	add("intn", 1, func(_ *Thread, s *rand.PCG, args []tengo.Object) (tengo.Object, error) {
		n, ok := Whole(args[0])
		if !ok || n < 1 {
			return nil, fmt.Errorf("n is %s; it must be a whole number, at least 1", Describe(args[0]))
		}
		return &tengo.Int{Value: rand.New(s).Int64N(n)}, nil
	})
	add("seed", 1, func(_ *Thread, s *rand.PCG, args []tengo.Object) (tengo.Object, error) {
		seed, err := wholeArgument("seed", args[0])
		*s = NewRandom(uint64(seed)).state
		return nil, err
	})
	add("perm", 1, permutation)
	add("read", 1, func(t *Thread, s *rand.PCG, args []tengo.Object) (tengo.Object, error) {
		b, ok := args[0].(*tengo.Bytes)
		if !ok {
			return nil, fmt.Errorf("the argument must be bytes, not %s", Describe(args[0]))
		}
		if err := t.mayChange(b); err != nil {
			return nil, err
		}
		for i := range b.Value {
			b.Value[i] = byte(s.Uint64())
		}
		return &tengo.Int{Value: int64(len(b.Value))}, nil
	})
	return all
}

func permutation(t *Thread, s *rand.PCG, args []tengo.Object) (tengo.Object, error) {
	n, ok := Whole(args[0])
	if !ok || n < 0 {
		return nil, fmt.Errorf("n is %s; it must be a whole number, at least 0", Describe(args[0]))
	}
	result, err := t.span([]tengo.Object{&tengo.Int{}, args[0]})
	e, _ := Elements(result)
	rand.New(s).Shuffle(len(e), func(i, j int) { e[i], e[j] = e[j], e[i] })
	return result, err
}
