package io.meanmesh.proto.message;

import io.meanmesh.proto.wire.Wire;
import java.util.ArrayList;
import java.util.List;

/** One node's orders for several quantities in one wave, as one message. */
public final class OrderBundle {
    private OrderBundle() {}

    /** Packs orders that name their quantities, in ascending order. */
    public static Wire.Order pack(List<Wire.Order> orders) {
        Wire.Order first = orders.get(0);
        if (orders.size() == 1) {
            return first;
        }
        List<Integer> changes = orders.stream()
                .skip(1)
                .map(order -> order.getNoiseLevel() - first.getNoiseLevel())
                .toList();
        Wire.Order alike = first.toBuilder().addAllAlike(changes).build();
        List<Wire.Order> implied = unpack(alike);
        return implied.subList(1, implied.size()).equals(orders.subList(1, orders.size()))
                ? alike
                : first.toBuilder()
                        .addAllLater(orders.subList(1, orders.size()))
                        .build();
    }

    public static List<Wire.Order> unpack(Wire.Order bundle) {
        List<Wire.Order> orders = new ArrayList<>(1 + bundle.getAlikeCount() + bundle.getLaterCount());
        orders.add(bundle);
        for (int change : bundle.getAlikeList()) {
            Wire.Order.Builder next =
                    bundle.toBuilder().clearAlike().clearAddresses().setQuantity(bundle.getQuantity() + orders.size());
            orders.add((bundle.hasNoiseLevel() ? next.setNoiseLevel(bundle.getNoiseLevel() + change) : next).build());
        }
        orders.addAll(bundle.getLaterList());
        return orders;
    }
}
