# Written by cli/regenerate from the tables of flags. Do not edit.
_ecgz() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} flags values
    [[ $before == = ]] && before=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=
    if ((COMP_CWORD == 1)) || [[ $before == help && $word != -* ]]; then
        values='compress decompress info test compare fit help --help --version'
    fi
    case ${COMP_WORDS[1]} in
    compress | -z)
        flags=' --output --stdout --force --keep --recursive --prdn --prd --rms-error --max-error --lossless --level --method --block --seed --no-beat-model --no-rational-shapes --no-beat-modes --no-tones --no-lead-prediction --signals --from --to --rate --delimiter --decimal-mark --encoding --time-column --raw --raw-bits --raw-gain --outside-files --alpha --swarm-size --iterations --pole-bits --coefficient-bits --architectures --no-polish --json --quiet --verbose --threads --simd --help'
        case $before in
        --prdn) values='' ;;
        --prd) values='' ;;
        --rms-error) values='' ;;
        --max-error) values='' ;;
        --level) values='' ;;
        --method | -m) values='codebook basic aligned bspline hermite awt awpt' ;;
        --block) values='' ;;
        --seed) values='' ;;
        --signals) values='' ;;
        --from) values='' ;;
        --to) values='' ;;
        --rate) values='' ;;
        --delimiter) values='' ;;
        --decimal-mark) values='' ;;
        --encoding) values='' ;;
        --time-column) values='' ;;
        --raw) values='' ;;
        --raw-bits) values='' ;;
        --raw-gain) values='' ;;
        --alpha) values='' ;;
        --swarm-size) values='' ;;
        --iterations) values='' ;;
        --pole-bits) values='' ;;
        --coefficient-bits) values='' ;;
        --architectures) values='' ;;
        --threads | -T) values='' ;;
        --simd) values='best portable avx2 avx512' ;;
        esac
        ;;
    decompress | -d)
        flags=' --output --format --raw-bits --rate --salvage --stdout --force --keep --recursive --signals --from --to --json --quiet --verbose --threads --simd --help'
        case $before in
        --format) values='original wfdb edf csv raw' ;;
        --raw-bits) values='' ;;
        --rate) values='' ;;
        --signals) values='' ;;
        --from) values='' ;;
        --to) values='' ;;
        --threads | -T) values='' ;;
        --simd) values='best portable avx2 avx512' ;;
        esac
        ;;
    info | -l)
        flags=' --salvage --rate --delimiter --decimal-mark --encoding --time-column --raw --raw-bits --raw-gain --outside-files --json --quiet --verbose --threads --simd --help'
        case $before in
        --rate) values='' ;;
        --delimiter) values='' ;;
        --decimal-mark) values='' ;;
        --encoding) values='' ;;
        --time-column) values='' ;;
        --raw) values='' ;;
        --raw-bits) values='' ;;
        --raw-gain) values='' ;;
        --threads | -T) values='' ;;
        --simd) values='best portable avx2 avx512' ;;
        esac
        ;;
    test | -t)
        flags=' --json --quiet --verbose --threads --simd --help'
        case $before in
        --threads | -T) values='' ;;
        --simd) values='best portable avx2 avx512' ;;
        esac
        ;;
    compare)
        flags=' --html --bits --salvage --force --signals --from --to --rate --delimiter --decimal-mark --encoding --time-column --raw --raw-bits --raw-gain --outside-files --json --quiet --verbose --threads --simd --help'
        case $before in
        --bits) values='' ;;
        --signals) values='' ;;
        --from) values='' ;;
        --to) values='' ;;
        --rate) values='' ;;
        --delimiter) values='' ;;
        --decimal-mark) values='' ;;
        --encoding) values='' ;;
        --time-column) values='' ;;
        --raw) values='' ;;
        --raw-bits) values='' ;;
        --raw-gain) values='' ;;
        --threads | -T) values='' ;;
        --simd) values='best portable avx2 avx512' ;;
        esac
        ;;
    fit)
        flags=' --output --svg --force --system --architectures --alpha --beats --window --window-samples --thorough --search --refine --swarm-size --iterations --seed --signals --from --to --rate --delimiter --decimal-mark --encoding --time-column --raw --raw-bits --raw-gain --outside-files --json --quiet --verbose --threads --simd --help'
        case $before in
        --system) values='mt bspline hermite wavelet' ;;
        --architectures) values='' ;;
        --alpha) values='' ;;
        --window) values='' ;;
        --window-samples) values='' ;;
        --search) values='auto none pso mdpso hpso mdhpso' ;;
        --refine) values='none gauss-newton levenberg-marquardt' ;;
        --swarm-size) values='' ;;
        --iterations) values='' ;;
        --seed) values='' ;;
        --signals) values='' ;;
        --from) values='' ;;
        --to) values='' ;;
        --rate) values='' ;;
        --delimiter) values='' ;;
        --decimal-mark) values='' ;;
        --encoding) values='' ;;
        --time-column) values='' ;;
        --raw) values='' ;;
        --raw-bits) values='' ;;
        --raw-gain) values='' ;;
        --threads | -T) values='' ;;
        --simd) values='best portable avx2 avx512' ;;
        esac
        ;;
    help | -h)
        flags=' --as --help'
        case $before in
        --as) values='text man bash zsh fish' ;;
        esac
        ;;
    esac
    [[ ! -v values && $word == -* ]] && values=$flags
    COMPREPLY=()
    if [[ -v values ]]; then
        compopt +o default 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -W "$values" -- "$word")
    fi
}
complete -o default -F _ecgz ecgz
