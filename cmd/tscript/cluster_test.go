//go:build linux

package main

import (
	"crypto/rand"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tscript/tscript/cmd/tscript/internal/testenv"
)

const slurmConf = `ClusterName=test
SlurmctldHost=HOST(127.0.0.1)
SlurmUser=root
SlurmctldPort=%d
SlurmdPort=%d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
MessageTimeout=30
AuthType=auth/munge
AuthInfo=socket=DIR/sock
StateSaveLocation=DIR/state
SlurmdSpoolDir=DIR/spool
SlurmctldPidFile=DIR/slurmctld.pid
SlurmdPidFile=DIR/slurmd.pid
SlurmctldLogFile=DIR/slurmctld.log
SlurmdLogFile=DIR/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MaxArraySize=20
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=HOST NodeAddr=127.0.0.1 CPUs=4 State=UNKNOWN
PartitionName=main Nodes=ALL Default=YES State=UP
`

// startCluster runs a Slurm of one node on loopback until the test ends, and
// points Slurm's commands at it.
func startCluster(t *testing.T) {
	t.Helper()
	testenv.Full(t, "root, munge and Slurm")
	for _, name := range []string{"munged", "slurmctld", "slurmd", "sbatch"} {
		if _, err := exec.LookPath(name); err != nil || os.Geteuid() != 0 {
			t.Fatal("needs root, and munge and Slurm on the PATH")
		}
	}
	w := workplace{T: t}
	dir, err := os.MkdirTemp("/tmp", "slurm") //nolint:usetesting // munge wants a short path that all may enter
	w.must(err)
	t.Cleanup(func() {
		for _, name := range []string{"munge.log", "slurmctld.log", "slurmd.log"} {
			if log, _ := os.ReadFile(filepath.Join(dir, name)); t.Failed() {
				t.Logf("%s:\n%s", name, log)
			}
		}
		_ = os.RemoveAll(dir) // a job's last helper may still be writing
	})
	host, err := os.Hostname()
	w.must(err)
	host, _, _ = strings.Cut(host, ".")
	conf := strings.NewReplacer("=HOST", "="+host, "DIR/", dir+"/").Replace(fmt.Sprintf(slurmConf, freePorts(w)...))
	w.must(os.Chmod(dir, 0o755))
	w.must(os.Mkdir(dir+"/state", 0o755))
	w.must(os.Mkdir(dir+"/spool", 0o755))
	w.must(os.WriteFile(dir+"/key", []byte(rand.Text()+rand.Text()), 0o600))
	w.must(os.WriteFile(dir+"/slurm.conf", []byte(conf), 0o644))
	t.Setenv("SLURM_CONF", dir+"/slurm.conf")

	startDaemon(w, "munged", "--foreground", "--force", "--key-file="+dir+"/key", "--socket="+dir+"/sock",
		"--pid-file="+dir+"/munge.pid", "--log-file="+dir+"/munge.log", "--seed-file="+dir+"/seed")
	w.until("munged listens", func() bool { return isFile(dir + "/sock") })
	startDaemon(w, "slurmctld", "-D")
	startDaemon(w, "slurmd", "-D")
	w.until("the node is idle", func() bool { return ask("sinfo", "--noheader", "--format=%t") == "idle" })
	t.Cleanup(func() {
		ask("scancel", "--partition=main")
		w.until("the queue is empty", func() bool { return ask("squeue", "--noheader") == "" })
	})
}

func freePorts(w workplace) (ports []any) {
	for range 2 {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		w.must(err)
		defer func() { w.must(l.Close()) }()
		ports = append(ports, l.Addr().(*net.TCPAddr).Port)
	}
	return ports
}

func startDaemon(w workplace, name string, args ...string) {
	cmd := exec.Command(name, args...)
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // if the test itself is killed
	w.must(cmd.Start())
	w.Cleanup(func() {
		defer time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
		_, _ = cmd.Process.Signal(syscall.SIGTERM), cmd.Wait()
	})
}

// ask returns what one of Slurm's commands prints.
func ask(name string, args ...string) string {
	out, _ := exec.Command(name, args...).Output()
	return strings.TrimSpace(string(out))
}
