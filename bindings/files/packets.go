package files

import (
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/trace"
)

// twoPackets is a capture for examples: raw IP, with a packet of DSCP 46 and one of 0.
const twoPackets = "d4c3b2a10200040000000000000000001400000065000000" +
	"00f153650000000014000000c800000045b800c80000000040110000c0000201c0000202" +
	"01f153650000000014000000dc050000450005dc0000000040060000c0000202c0000201"

func traceAllEvents() runtime.Func {
	return runtime.Func{
		Name: "all_events",
		Help: "Reads a capture once, and gives a map of events: the packets for each value of `by`. " +
			"All have one `origin`, the stamp of the capture's first packet.",
		Example: "file := import(\"os\").create(\"two.pcap\")\nfile.write(import(\"hex\").decode(\"" + twoPackets + "\"))\nfile.close()\n" +
			`trace.all_events("two.pcap", {by: "dscp"})["46"].sizes`,
		Returns: runtime.Map,
		Params: []runtime.Param{
			{Name: "path", Kind: runtime.Text, Help: `The capture, or "-" for standard input.`},
			{Name: "options", Keys: []runtime.Param{
				{Name: "by", Default: "direction", Help: "What tells the packets apart.", Choices: []string{
					"direction", "source", "destination", "port", "source_port", "destination_port",
					"protocol", "dscp", "vlan", "flow", "interface",
				}},
				{Name: "where", Kind: runtime.Map, Optional: true,
					Help: `Keeps the packets with these values, as in {source: "10.0.0.0/8", port: 443}. It takes the keys of by.`},
				{Name: "values", Choices: []string{"amount", "count"}, Optional: true, Help: `With "count" each size is 1.`},
				{Name: "zone", Kind: runtime.Text, Optional: true, Help: `The time zone in which stamps are shown. By default, UTC.`},
			}},
		},
		Run: func(c *runtime.Call) (any, error) {
			o := trace.Options{Values: c.Text("values"), Zone: c.Text("zone"), Stdin: provenance.From(c.Context()).Stdin}
			for _, f := range runtime.Arg[runtime.Record](c, "where") {
				o.Where = append(o.Where, trace.Filter{Column: trace.Named(f.Name), Text: traceText(f.Value)})
			}
			if err := provenance.NoteFile(c.Context(), c.Text("path")); err != nil {
				return nil, err
			}
			all, err := trace.AllEvents(traceContext(c), c.Text("path"), c.Text("by"), o)
			if err != nil {
				return nil, err
			}
			groups := make(map[string]any, len(all))
			for name, events := range all {
				groups[name] = events
			}
			return groups, nil
		},
	}
}
