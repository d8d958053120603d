# shellcheck shell=sh
# The environment in which the stages start quickly. The user's own settings always win.

# prefer NAME VALUE: sets an environment variable that is not set.
prefer() {
    eval "export $1=\"\${$1-\$2}\""
}

# The same for a parameter of Open MPI, which the user may also have set in a file.
prefer_in_mpi() {
    case $user_parameters in
    *"
$1="*) ;;
    *) prefer "OMPI_MCA_$1" "$2" ;;
    esac
}

# Whether mpirun has no way to learn of other machines.
on_one_machine() {
    case ${LAUNCHER:-mpirun} in mpirun | mpiexec | 'mpirun -q') ;; *) false ;; esac &&
        [ -z "${SLURM_JOB_ID-}${PBS_JOBID-}${LSB_JOBID-}${PE_HOSTFILE-}" ] &&
        [ -z "${OMPI_MCA_orte_default_hostfile-}${OMPI_MCA_orte_default_dash_host-}" ] &&
        case $user_parameters in *orte_default_*) false ;; esac &&
        ! grep -qs '^[^#]' /etc/openmpi/openmpi-default-hostfile
}

tune_launcher() {
    prefer OPENBLAS_NUM_THREADS "${OMP_NUM_THREADS:-1}"
    prefer BLIS_NUM_THREADS "${OMP_NUM_THREADS:-1}"
    prefer MKL_NUM_THREADS "${OMP_NUM_THREADS:-1}"
    [ "$RANKS" -gt 1 ] || return 0

    user_parameters=$(echo && tr -d ' \t' 2>/dev/null <"${HOME-}/.openmpi/mca-params.conf")
    prefer OMPI_ALLOW_RUN_AS_ROOT 1
    prefer OMPI_ALLOW_RUN_AS_ROOT_CONFIRM 1
    prefer_in_mpi odls_base_sigkill_timeout 0 # or a failure is followed by two seconds of waiting
    prefer_in_mpi rmaps_base_oversubscribe 1
    prefer PRTE_MCA_rmaps_default_mapping_policy :oversubscribe # the same, for Open MPI 5
    on_one_machine || return 0

    # One machine needs no search for network cards, and no shared store of the ranks' addresses.
    prefer HWLOC_PLUGINS_PATH ''
    prefer HWLOC_COMPONENTS -linuxio,-pci
    prefer PMIX_MCA_gds hash
    prefer_in_mpi hwloc_base_binding_policy none # or two runs would share the first cores
    [ "$RANKS" -le "$(OMP_NUM_THREADS='' nproc)" ] || prefer_in_mpi mpi_yield_when_idle 1
}
