import type { LucideIcon } from "lucide-react";
import type { ReactNode } from "react";
import { Link, useLocation } from "wouter";

export interface NavItem {
  path: string;
  label: string;
  icon: LucideIcon;
}

/** Marks the last item whose path is a prefix of the location as current, so list `/` first. */
export function Nav({
  label,
  className,
  items,
}: {
  label: string;
  className: string;
  items: readonly NavItem[];
}): ReactNode {
  const [location] = useLocation();
  const current = items.findLast(({ path }) => location.startsWith(path));
  return (
    <nav className={className} aria-label={label}>
      {items.map((item) => (
        <Link key={item.path} href={item.path} aria-current={item === current ? "page" : undefined}>
          <item.icon size={20} />
          {item.label}
        </Link>
      ))}
    </nav>
  );
}
