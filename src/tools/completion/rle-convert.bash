# Completion for rle-convert.
_rle_convert() {
    local word=$2 previous=$3 choices
    # Bash makes a word of the "=" between a flag and its value.
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
    [[ $word == = ]] && word=
    COMPREPLY=()
    case $previous in
    --to) choices='png rgba rle-dib' ;;
    --size | --dpi | --image | --slices | -j | --jobs | --max-bytes | \
        --max-pixels | --max-side | --max-total-pixels | --max-images | \
        --max-work | --max-unchecked | --max-outputs | --max-output-bytes)
        compopt +o default
        return
        ;;
    --sandbox) choices='auto require off' ;;
    *)
        [[ $word == -* ]] || return
        choices='--output-dir --to --palette --straight-alpha --salvage --compose --size --dpi
            --image --slices --quiet --jobs --sandbox --help --version --max-bytes
            --max-pixels --max-side --max-total-pixels --max-images --max-work --max-unchecked
            --max-outputs --max-output-bytes'
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _rle_convert rle-convert
