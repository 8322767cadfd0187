#!/bin/sh
# disk.sh FOLDER KUBELET: turns the Debian in FOLDER/root into the files that a guest boots from.
set -eu
cd "$1"
rm -rf early function root.img
busybox=root/usr/bin/busybox

cp root/boot/vmlinuz-* kernel

# The initramfs mounts the first disk, and unpacks the guest's own files over it from the second.
mkdir -p early/dev early/root
cp $busybox early/
$busybox xzcat root/lib/modules/*/kernel/drivers/block/virtio_blk.ko.xz > early/virtio_blk.ko
cat > early/init <<'END'
#!/busybox sh
/busybox insmod /virtio_blk.ko
/busybox mount -t devtmpfs dev /dev
/busybox mount -t ext4 -o noatime /dev/vda /root
/busybox tar -xf /dev/vdb -C /root
exec /busybox switch_root /root /etc/node/init.sh
END
chmod +x early/init
(cd early && find . | ./busybox cpio -o -H newc) > initramfs

# The function image: a few programs, and the libraries that they load.
mkdir -p function/bin function/etc function/tmp function/run
chmod 1777 function/tmp
for program in /usr/bin/dash /usr/bin/ip /usr/sbin/nft /usr/sbin/conntrack; do
    cp "root$program" function/bin/
    for library in $(chroot root ldd $program | grep -o '/[^ ]*'); do
        mkdir -p "function${library%/*}"
        chroot root cat "$library" > "function$library"
        chmod +x "function$library"
    done
done
ln -s dash function/bin/sh # busybox's shell would run its own ip, which knows no VXLAN
cp $busybox function/bin/
for applet in $($busybox --list); do
    [ -e "function/bin/$applet" ] || ln -s busybox "function/bin/$applet"
done
tar -cf layer.tar -C function .

cp "$2" root/usr/bin/kubelet
mke2fs -q -t ext4 -O ^has_journal -d root root.img 4G
rm -r early function
