# shellcheck shell=bash
# The real programs that Reprise is tested and measured on. Source this from bash.
#
#   workload_names                 all of them; workload_scenes is the glmark2 part
#   workload_prepare               picks lavapipe, and starts a display if there is none
#   workload_command NAME FRAMES   sets the array `workload`, and `workload_endless` to 1 or 0
#   workload_capture NAME FRAMES FILE [OPTION...]   runs `$reprise capture` on it
#
# The programs read and write files in the current folder: clip.mkv and NAME_1.png, NAME_2.png, ...

workload_scenes=(buffer build bump conditionals desktop effect2d function ideas jellyfish loop
    pulsar refract shading shadow terrain texture)
# shellcheck disable=SC2034 # for the scripts that source this
workload_names=(cube cube-staging gears triangle blur placebo video "${workload_scenes[@]}")
zink=(env LIBGL_ALWAYS_SOFTWARE=1 MESA_LOADER_DRIVER_OVERRIDE=zink)
reprise=${REPRISE:-$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)/build/reprise}

# Prints the number of a new X server of the given colour depth, and ends it when this shell ends.
workload_serve_display() {
    Xvfb -displayfd 1 -screen 0 "1920x1080x$1" -nolisten tcp -noreset &
    exec >/dev/null
    tail --pid=$$ --sleep-interval=0.2 --follow /dev/null
    kill $!
}

workload_start_display() {
    local number
    number=$(head -n 1 < <(workload_serve_display "$1" 2>/dev/null))
    if [[ -z $number ]]; then
        echo "error: there is no display, and Xvfb does not start" >&2
        return 2
    fi
    export DISPLAY=:$number
}

workload_prepare() {
    local driver
    for driver in /usr/share/vulkan/icd.d/lvp_icd."$(uname -m)".json \
        /usr/share/vulkan/icd.d/lvp_icd.json; do
        if [[ -f $driver ]]; then
            export VK_ICD_FILENAMES=$driver
        fi
    done
    if [[ -z ${DISPLAY:-} ]]; then
        workload_start_display 24
    fi
}

workload_filter() {
    workload=(ffmpeg -nostdin -y -loglevel error -init_hw_device vulkan=vk:0 -filter_hw_device vk
        -f lavfi -i testsrc2=size=640x360:rate=30 -frames:v "$2"
        -vf "format=rgba,hwupload,$3,hwdownload,format=rgba" "$1_%d.png")
}

workload_video() {
    local device
    device=$(vulkaninfo --summary 2>/dev/null | sed -n 's/^\s*deviceName *= //p' | head -n 1)
    if [[ ! -f clip.mkv ]]; then
        ffmpeg -nostdin -loglevel error -f lavfi -i testsrc2=size=640x360:rate=30 -frames:v 30 \
            -pix_fmt yuv420p -c:v mpeg4 -q:v 3 clip.mkv
    fi
    workload=(mpv --no-config --really-quiet --vo=gpu --gpu-api=vulkan --gpu-sw=yes
        "--vulkan-device=$device" --untimed "--frames=$1" --ao=null
        "--loop-file=$((($1 - 1) / 30))" clip.mkv)
}

workload_command() {
    local name=$1 frames=$2
    workload_endless=0
    case $name in
    cube) workload=(vkcube --c "$frames") ;;
    cube-staging) workload=(vkcube --c "$frames" --use_staging) ;;
    gears | triangle)
        workload=("vkd3d-$name")
        workload_endless=1
        ;;
    blur) workload_filter blur "$frames" gblur_vulkan=sigma=2 ;;
    placebo) workload_filter placebo "$frames" libplacebo=w=1280:h=720 ;;
    video) workload_video "$frames" ;;
    shading) workload=("${zink[@]}" glmark2 -s 800x600 -b "shading:shading=phong:nframes=$frames") ;;
    *)
        if [[ " ${workload_scenes[*]} " != *" $name "* ]]; then
            echo "error: no workload is called \"$name\"; there are: ${workload_names[*]}" >&2
            return 2
        fi
        workload=("${zink[@]}" glmark2 -s 800x600 -b "$name:nframes=$frames")
        ;;
    esac
}

workload_capture() {
    local name=$1 frames=$2 file=$3
    shift 3
    workload_command "$name" "$frames" || return
    if [[ $name == triangle ]]; then
        frames=1 # it draws only when its window is exposed
    fi
    if ((workload_endless)); then
        set -- "$@" --stop-after "$frames"
    fi
    "$reprise" capture -o "$file" "$@" -- "${workload[@]}"
}
