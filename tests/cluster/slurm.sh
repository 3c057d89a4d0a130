#!/bin/sh
# A one-node Slurm for the tests, from Debian's packages slurmctld, slurmd, slurm-client and munge. It needs root.
#   slurm.sh start FOLDER    FOLDER gets its state and logs, and jobs.txt, which lists the finished jobs
#   slurm.sh stop FOLDER
# It listens on loopback only, and does not start on a machine that has a Slurm config of its own.
set -eu
PATH=$PATH:/usr/sbin
folder=$(realpath -m "${2:?usage: slurm.sh start|stop FOLDER}")
export SLURM_CONF="$folder/slurm.conf"
# Snakemake's plugin hides SLURM_CONF from srun, which then looks here.
usual_config=/etc/slurm/slurm.conf

free_ports() {
    python3 -c 'import socket; held = [socket.create_server(("127.0.0.1", 0)) for _ in "ab"]
print(*(one.getsockname()[1] for one in held))'
}

configure() {
    node=$(hostname -s)
    # Slurm binds to the address of the machine's name, whatever address the config gives.
    case $(getent ahostsv4 "$(hostname)" | head -n 1) in
        127.*) ;;
        *) echo "The name $(hostname) does not resolve to loopback, so Slurm would listen on the network." >&2; exit 1 ;;
    esac
    read -r controller_port node_port <<PORTS
$(free_ports)
PORTS
    cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$folder/munge.socket
SlurmUser=root
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$folder/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
# There is no accounting database, so squeue must remember the finished jobs.
MinJobAge=7200
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=test Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF
}

start() {
    if [ -e $usual_config ] || [ -L $usual_config ]; then
        echo "$usual_config exists. If it is a link from an earlier test, stop that test's Slurm." >&2
        exit 1
    fi
    mkdir -p "$folder/state" "$folder/spool"
    configure
    ln -s "$SLURM_CONF" $usual_config
    mungekey --create --force --keyfile "$folder/munge.key"
    # munged wants every folder above its socket open to all users, and a private temporary folder is not.
    munged --force --key-file "$folder/munge.key" --socket "$folder/munge.socket" --pid-file "$folder/munged.pid" \
        --log-file "$folder/munged.log" --seed-file "$folder/munged.seed"
    slurmctld
    slurmd
    for _ in $(seq 60); do
        [ "$(sinfo --noheader --format %T 2>/dev/null)" = idle ] && return
        sleep 1
    done
    tail "$folder"/*.log >&2
    stop
    exit 1
}

stop() {
    [ ! -f "$folder/slurmctld.pid" ] || scancel --partition test || true
    for daemon in slurmd slurmctld munged; do
        pid=$(cat "$folder/$daemon.pid" 2>/dev/null) || continue
        [ "$(cat "/proc/$pid/comm" 2>/dev/null)" = $daemon ] || continue
        kill "$pid"
        for _ in $(seq 100); do
            [ -e "/proc/$pid/exe" ] || break
            sleep 0.1
        done
    done
    [ "$(readlink $usual_config)" != "$SLURM_CONF" ] || rm $usual_config
}

case $1 in
    start | stop) "$1" ;;
    *) echo "usage: slurm.sh start|stop FOLDER" >&2; exit 2 ;;
esac
