package stations

import (
	"math"

	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/sim/internal/calendar"
)

// A discipline decides whom the servers of one station work for.
type discipline interface {
	// join takes in a job, and marks it started once its service begins. A job
	// that it does not start at once must leave the others as they were.
	join(now float64, j *job)
	// due returns when the next service ends, or +Inf.
	due() float64
	// finish returns the job whose service is due. It keeps its server until release.
	finish(now float64) *job
	// release gives back the server of a finished job.
	release(now float64)
	// withdraw takes out a job that has not started.
	withdraw(j *job)
	// shift moves the origin of time forward.
	shift(by float64)
}

// disciplines makes each discipline, for so many servers and classes.
var disciplines = map[queue.Discipline]func(servers, classes int) discipline{
	queue.FIFO:       newFIFO,
	queue.Priority:   newPriority,
	queue.Preemptive: newPreemptive,
	queue.Sharing:    newSharing,
}

// A pool is servers that each work for one job at a time. A discipline that embeds it
// has only to choose the jobs.
type pool struct {
	idle int
	ends calendar.Calendar[*job]
}

func (p *pool) start(now float64, j *job) {
	p.idle--
	j.started = true
	j.end = p.ends.Add(now+j.left, j)
}

// interrupt frees a job's server, and notes the service that remains.
func (p *pool) interrupt(now float64, j *job) {
	j.left = math.Max(p.ends.Time(j.end)-now, 0)
	p.ends.Remove(j.end)
	p.idle++
}

func (p *pool) due() float64 {
	time, _ := p.ends.Next()
	return time
}

func (p *pool) finish(float64) *job {
	_, ticket := p.ends.Next()
	return p.ends.Remove(ticket)
}

func (p *pool) shift(by float64) { p.ends.Shift(by) }
